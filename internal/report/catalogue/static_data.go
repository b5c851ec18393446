package catalogue

// staticData has the rules on definitions, declarations and copies: SA00001 to SA00043.
var staticData = []Entry{
	{
		Rule: "SA00001", Summary: "An operation starts with an output.",
		Remedy: "Make it one-way or request-response, and put what the process sends in the partner's port type.",
		Example: `<portType name="Alerts">
  <operation name="alert"><output message="s:Order"/></operation>
</portType>`,
	},
	{
		Rule: "SA00002", Summary: "A port type has two operations of one name.",
		Remedy: "Rename one of them.",
		Example: `<portType name="Desk">
  <operation name="file"><input message="s:Order"/></operation>
  <operation name="file"><input message="s:Pair"/></operation>
</portType>`,
	},
	{
		Rule: "SA00003", Summary: "A catch of a standard fault can never run, because of exitOnStandardFault.",
		Remedy: "Remove the catch, or set exitOnStandardFault to no.",
		Example: `<scope exitOnStandardFault="yes">
  <faultHandlers>
    <catch faultName="bpel:selectionFailure"><empty/></catch>
  </faultHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00004", Summary: "An expression is in a language that the engine may not support.",
		Remedy: "Use XPath 1.0, or make sure that your engine has the language.",
		Example: `<assign>
  <copy><from expressionLanguage="urn:lisp">(+ 1 2)</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00005", Summary: "The portType of an activity is not that of its partner link's role.",
		Remedy:  "Correct the attribute, or leave it out.",
		Example: `<invoke partnerLink="supplier" portType="s:Bank" operation="tell" inputVariable="order"/>`,
	},
	{
		Rule: "SA00006", Summary: "A rethrow stands outside a fault handler.",
		Remedy:  "Move it into a catch or a catchAll, or use throw.",
		Example: `<rethrow/>`,
	},
	{
		Rule: "SA00007", Summary: "A compensateScope stands outside a handler.",
		Remedy:  "Move it into a fault, compensation or termination handler.",
		Example: `<compensateScope target="Booking"/>`,
	},
	{
		Rule: "SA00008", Summary: "A compensate stands outside a handler.",
		Remedy:  "Move it into a fault, compensation or termination handler.",
		Example: `<compensate/>`,
	},
	{
		Rule: "SA00009", Summary: "The process needs an extension that the engine may not know.",
		Remedy: "Set mustUnderstand to no, unless the process cannot run without it.",
		Example: `<extensions>
  <extension namespace="urn:audit" mustUnderstand="yes"/>
</extensions>`,
	},
	{
		Rule: "SA00010", Summary: "Something is used that no import defines.",
		Remedy:  "Check the name and its prefix, and import the WSDL or schema that defines it.",
		Example: `<invoke partnerLink="supplier" operation="tel" inputVariable="order"/>`,
	},
	{
		Rule: "SA00011", Summary: "An import names a namespace that its document does not have.",
		Remedy:  "Copy the document's targetNamespace.",
		Example: `<import namespace="urn:store" location="shop.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>`,
	},
	{
		Rule: "SA00012", Summary: "An import names no namespace, but its document has one.",
		Remedy:  "Add the document's targetNamespace.",
		Example: `<import location="shop.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>`,
	},
	{
		Rule: "SA00013", Summary: "The importType does not fit the imported document.",
		Remedy:  "Use the namespace of WSDL for a WSDL, and that of XML Schema for a schema.",
		Example: `<import namespace="urn:shop" location="shop.wsdl" importType="http://www.w3.org/2001/XMLSchema"/>`,
	},
	{
		Rule: "SA00014", Summary: "The imports define one name in two ways.",
		Remedy: "Remove or rename one of the definitions.",
		Example: `<message name="Bill"><part name="sum" type="xsd:int"/></message>
<message name="Bill"><part name="text" type="xsd:string"/></message>`,
	},
	{
		Rule: "SA00015", Summary: "Nothing starts the process.",
		Remedy:  "Set createInstance to yes on its first receive or pick.",
		Example: `<receive partnerLink="client" operation="tell" variable="order" createInstance="no"/>`,
	},
	{
		Rule: "SA00016", Summary: "A partner link has no role.",
		Remedy: "Give it a myRole, a partnerRole or both.",
		Example: `<scope>
  <partnerLinks>
    <partnerLink name="bank" partnerLinkType="s:Link"/>
  </partnerLinks>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00017", Summary: "A partner link has initializePartnerRole but no partnerRole.",
		Remedy: "Remove the attribute, or add the role.",
		Example: `<scope>
  <partnerLinks>
    <partnerLink name="bank" partnerLinkType="s:Link" myRole="shop" initializePartnerRole="yes"/>
  </partnerLinks>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00018", Summary: "A scope declares two partner links of one name.",
		Remedy: "Rename or remove one of them.",
		Example: `<scope>
  <partnerLinks>
    <partnerLink name="bank" partnerLinkType="s:Link" myRole="shop"/>
    <partnerLink name="bank" partnerLinkType="s:Link" partnerRole="shop"/>
  </partnerLinks>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00019", Summary: "A property has both or neither of type and element.",
		Remedy:  "Give it exactly one.",
		Example: `<vprop:property name="customer"/>`,
	},
	{
		Rule: "SA00020", Summary: "A property alias has a wrong set of attributes.",
		Remedy:  "Give it messageType and part, or type alone, or element alone.",
		Example: `<vprop:propertyAlias propertyName="s:number" messageType="s:Pair"/>`,
	},
	{
		Rule: "SA00021", Summary: "A property is used on a type for which it has no alias.",
		Remedy: "Import a propertyAlias for that type.",
		Example: `<assign>
  <copy><from variable="pair" property="s:number"/><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00022", Summary: "A property has two aliases for one type.",
		Remedy: "Remove one of them.",
		Example: `<vprop:propertyAlias propertyName="s:number" messageType="s:Pair" part="left"/>
<vprop:propertyAlias propertyName="s:number" messageType="s:Pair" part="right"/>`,
	},
	{
		Rule: "SA00023", Summary: "A scope declares two variables of one name.",
		Remedy: "Rename or remove one of them.",
		Example: `<scope>
  <variables>
    <variable name="sum" type="xsd:int"/>
    <variable name="sum" type="xsd:string"/>
  </variables>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00024", Summary: "A variable's name has a dot.",
		Remedy: "Rename it: in an expression, the dot would start a part.",
		Example: `<scope>
  <variables>
    <variable name="net.sum" type="xsd:int"/>
  </variables>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00025", Summary: "A variable has no type, or several.",
		Remedy: "Give it exactly one of messageType, type and element.",
		Example: `<scope>
  <variables>
    <variable name="sum"/>
  </variables>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00026", Summary: "An initial value around a start activity may differ each time it is computed.",
		Remedy: "Assign the clock's or the generator's value after the start.",
		Example: `<scope>
  <variables>
    <variable name="now" type="xsd:string"><from>s:current-dateTime()</from></variable>
  </variables>
  <receive partnerLink="client" operation="tell" variable="order" createInstance="yes"/>
</scope>`,
	},
	{
		Rule: "SA00027", Summary: "A path in an expression starts at no variable.",
		Remedy: "Add the missing $, or put quotes around a string.",
		Example: `<assign>
  <copy><from>tries + 1</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00028", Summary: "A join condition calls a function of WS-BPEL.",
		Remedy: "Write a link's status as $name, and test data in its transitionCondition.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
  <empty>
    <targets><joinCondition>bpel:getVariableProperty('order', 's:number')</joinCondition><target linkName="a"/></targets>
  </empty>
</flow>`,
	},
	{
		Rule: "SA00029", Summary: "The query of a property alias uses a variable or a function of WS-BPEL.",
		Remedy: "Use only a path within the message.",
		Example: `<vprop:propertyAlias propertyName="s:number" messageType="s:Pair" part="left">
  <vprop:query>$order.amount</vprop:query>
</vprop:propertyAlias>`,
	},
	{
		Rule: "SA00030", Summary: "The arguments of getVariableProperty are not two quoted strings.",
		Remedy: "Put the names of the variable and the property in quotes.",
		Example: `<assign>
  <copy><from>bpel:getVariableProperty($tries, 's:number')</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00031", Summary: "The second argument of getVariableProperty is no qualified name.",
		Remedy: "Write it as 'prefix:name', with a declared prefix.",
		Example: `<assign>
  <copy><from>bpel:getVariableProperty('order', 'the number')</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00032", Summary: "A from or a to mixes the standard's variants.",
		Remedy: "Use one of a variable, a property, a partner link, an expression and a literal.",
		Example: `<assign>
  <copy><from variable="tries" partnerLink="client"/><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00033", Summary: "The expression of a to starts with no variable.",
		Remedy: "Start it with $name.",
		Example: `<assign>
  <copy><from>1</from><to>1 + $tries</to></copy>
</assign>`,
	},
	{
		Rule: "SA00034", Summary: "A part is named of a variable that is no message.",
		Remedy: "Remove the part, or use a path.",
		Example: `<assign>
  <copy><from variable="tries" part="amount"/><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00035", Summary: "A copy reads the myRole of a partner link that has none.",
		Remedy: "Read its partnerRole, or add the role.",
		Example: `<assign>
  <copy><from partnerLink="bank" endpointReference="myRole"/><to partnerLink="supplier"/></copy>
</assign>`,
	},
	{
		Rule: "SA00036", Summary: "A copy reads the partnerRole of a partner link that has none.",
		Remedy: "Read its myRole, or add the role.",
		Example: `<assign>
  <copy><from partnerLink="visitor" endpointReference="partnerRole"/><to partnerLink="supplier"/></copy>
</assign>`,
	},
	{
		Rule: "SA00037", Summary: "A copy writes to a partner link that has no partnerRole.",
		Remedy: "Add the role: only a partner's address can be set.",
		Example: `<assign>
  <copy><from partnerLink="supplier" endpointReference="partnerRole"/><to partnerLink="visitor"/></copy>
</assign>`,
	},
	{
		Rule: "SA00038", Summary: "A literal is neither one element nor text.",
		Remedy: "Wrap its content in one element.",
		Example: `<assign>
  <copy><from><literal><s:item/><s:item/></literal></from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00039", Summary: "The style sheet of doXslTransform is not a quoted string.",
		Remedy: "Name the sheet itself, in quotes.",
		Example: `<assign>
  <copy><from>bpel:doXslTransform($tries, $item)</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00040", Summary: "The arguments of doXslTransform do not pair up.",
		Remedy: "Give the sheet, the source, and then a name and a value for each parameter.",
		Example: `<assign>
  <copy><from>bpel:doXslTransform('sum.xsl', $item, 'rate')</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00041", Summary: "A parameter's name in doXslTransform is not a qualified name in quotes.",
		Remedy: "Put the name in quotes, before its value.",
		Example: `<assign>
  <copy><from>bpel:doXslTransform('sum.xsl', $item, 19, 'rate')</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "SA00042", Summary: "keepSrcElementName is set on a copy that is not between elements.",
		Remedy: "Remove the attribute.",
		Example: `<assign>
  <copy keepSrcElementName="yes"><from variable="order"/><to variable="copy"/></copy>
</assign>`,
	},
	{
		Rule: "SA00043", Summary: "A whole message is copied to or from something of another type.",
		Remedy: "Copy its parts one by one.",
		Example: `<assign>
  <copy><from variable="order"/><to variable="pair"/></copy>
</assign>`,
	},
}
