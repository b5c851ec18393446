package catalogue

// staticStructure has the rules on links, loops, scopes and handlers: SA00064 to SA00095.
var staticStructure = []Entry{
	{
		Rule: "SA00064", Summary: "A flow declares two links of one name.",
		Remedy: "Rename or remove one of them.",
		Example: `<flow>
  <links><link name="a"/><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
  <empty><targets><target linkName="a"/></targets></empty>
</flow>`,
	},
	{
		Rule: "SA00065", Summary: "A link is used that no flow around it declares.",
		Remedy:  "Declare it in a flow around both of its ends.",
		Example: `<empty><sources><source linkName="a"/></sources></empty>`,
	},
	{
		Rule: "SA00066", Summary: "A link does not have exactly one source and one target.",
		Remedy: "Use one link for each pair of activities, and remove unused ones.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
</flow>`,
	},
	{
		Rule: "SA00067", Summary: "Two links join the same two activities.",
		Remedy: "Keep one, and combine their conditions.",
		Example: `<flow>
  <links><link name="a"/><link name="b"/></links>
  <empty><sources><source linkName="a"/><source linkName="b"/></sources></empty>
  <empty><targets><target linkName="a"/><target linkName="b"/></targets></empty>
</flow>`,
	},
	{
		Rule: "SA00068", Summary: "An activity is the source of one link twice.",
		Remedy: "Remove the second source.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/><source linkName="a"/></sources></empty>
  <empty><targets><target linkName="a"/></targets></empty>
</flow>`,
	},
	{
		Rule: "SA00069", Summary: "An activity is the target of one link twice.",
		Remedy: "Remove the second target.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
  <empty><targets><target linkName="a"/><target linkName="a"/></targets></empty>
</flow>`,
	},
	{
		Rule: "SA00070", Summary: "A link enters or leaves a loop, an event handler or a compensation handler.",
		Remedy: "Attach the link to the loop or the scope itself.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
  <while>
    <condition>$tries > 0</condition>
    <empty><targets><target linkName="a"/></targets></empty>
  </while>
</flow>`,
	},
	{
		Rule: "SA00071", Summary: "A link enters a fault or termination handler, or leads from it into its own scope.",
		Remedy: "Let links only leave such a handler, for a target outside its scope.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
  <scope>
    <faultHandlers>
      <catchAll><empty><targets><target linkName="a"/></targets></empty></catchAll>
    </faultHandlers>
    <empty/>
  </scope>
</flow>`,
	},
	{
		Rule: "SA00072", Summary: "Links form a cycle, so the activities on it wait for each other.",
		Remedy: "Remove a link. To repeat activities, use a loop.",
		Example: `<flow>
  <links><link name="a"/></links>
  <sequence>
    <empty><targets><target linkName="a"/></targets></empty>
    <empty><sources><source linkName="a"/></sources></empty>
  </sequence>
</flow>`,
	},
	{
		Rule: "SA00073", Summary: "A join condition reads something other than its activity's incoming links.",
		Remedy: "Test data in the transitionCondition of a link.",
		Example: `<flow>
  <links><link name="a"/></links>
  <empty><sources><source linkName="a"/></sources></empty>
  <empty>
    <targets><joinCondition>$a and $tries > 0</joinCondition><target linkName="a"/></targets>
  </empty>
</flow>`,
	},
	{
		Rule: "SA00074", Summary: "A bound of a forEach is a constant that its counter cannot have.",
		Remedy: "Use a whole number from 0.",
		Example: `<forEach counterName="i" parallel="no">
  <startCounterValue>-1</startCounterValue><finalCounterValue>3</finalCounterValue>
  <scope><empty/></scope>
</forEach>`,
	},
	{
		Rule: "SA00075", Summary: "A forEach waits for more branches than it has.",
		Remedy: "Lower the number of branches, or widen the bounds.",
		Example: `<forEach counterName="i" parallel="no">
  <startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
  <completionCondition><branches>3</branches></completionCondition>
  <scope><empty/></scope>
</forEach>`,
	},
	{
		Rule: "SA00076", Summary: "The scope of a forEach declares a variable with the name of the counter.",
		Remedy: "Remove the declaration: the counter is declared already.",
		Example: `<forEach counterName="i" parallel="no">
  <startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>
  <scope>
    <variables>
      <variable name="i" type="xsd:int"/>
    </variables>
    <empty/>
  </scope>
</forEach>`,
	},
	{
		Rule: "SA00077", Summary: "The target of a compensateScope is not directly in the handler's scope.",
		Remedy: "Name a scope or an invoke one level down, and let its handler compensate deeper ones.",
		Example: `<scope>
  <faultHandlers>
    <catchAll><compensateScope target="Booking"/></catchAll>
  </faultHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00078", Summary: "The target of a compensateScope has no fault or compensation handler.",
		Remedy: "Give it a compensationHandler.",
		Example: `<scope>
  <faultHandlers>
    <catchAll><compensateScope target="Booking"/></catchAll>
  </faultHandlers>
  <scope name="Booking"><empty/></scope>
</scope>`,
	},
	{
		Rule: "SA00079", Summary: "The outermost scope in a handler has a compensation handler, which nothing can run.",
		Remedy: "Remove it, or put another scope around it that compensates.",
		Example: `<scope>
  <faultHandlers>
    <catchAll>
      <scope><compensationHandler><empty/></compensationHandler><empty/></scope>
    </catchAll>
  </faultHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00080", Summary: "A faultHandlers element is empty.",
		Remedy: "Add a catch or a catchAll, or remove it.",
		Example: `<scope>
  <faultHandlers/>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00081", Summary: "A catch has a faultVariable without exactly one type, or a type without the variable.",
		Remedy: "Give faultVariable together with either faultMessageType or faultElement.",
		Example: `<scope>
  <faultHandlers>
    <catch faultName="s:soldOut" faultVariable="reason"><empty/></catch>
  </faultHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00082", Summary: "Two peer scopes each wait for something in the other.",
		Remedy: "Let the links between them run one way, so that they have an order of compensation.",
		Example: `<flow>
  <links><link name="a"/><link name="b"/></links>
  <scope>
    <sequence>
      <empty><sources><source linkName="a"/></sources></empty>
      <empty><targets><target linkName="b"/></targets></empty>
    </sequence>
  </scope>
  <scope>
    <sequence>
      <empty><targets><target linkName="a"/></targets></empty>
      <empty><sources><source linkName="b"/></sources></empty>
    </sequence>
  </scope>
</flow>`,
	},
	{
		Rule: "SA00083", Summary: "An eventHandlers element is empty.",
		Remedy: "Add an onEvent or an onAlarm, or remove it.",
		Example: `<scope>
  <eventHandlers/>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00084", Summary: "The partner link of an onEvent does not resolve to one with a myRole.",
		Remedy: "Declare such a link in the handler's scope or around it; the nearest of that name counts.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Order">
      <scope>
        <partnerLinks>
          <partnerLink name="client" partnerLinkType="s:Link" partnerRole="shop"/>
        </partnerLinks>
        <empty/>
      </scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00085", Summary: "An onEvent has both a variable and fromParts.",
		Remedy: "Keep one of the two.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Order">
      <fromParts><fromPart part="amount" toVariable="sum"/></fromParts>
      <scope><empty/></scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00086", Summary: "The scope of an onEvent declares the event's variable again.",
		Remedy: "Remove the declaration: the onEvent makes it.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Order">
      <scope>
        <variables>
          <variable name="news" messageType="s:Order"/>
        </variables>
        <empty/>
      </scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00087", Summary: "The variable of an onEvent does not have the type of its message.",
		Remedy: "Use the operation's messageType.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Pair">
      <scope><empty/></scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00088", Summary: "A correlation set of an onEvent does not resolve to one that fits.",
		Remedy: "Declare it in the handler's scope or around it, with aliases for the message.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Order">
      <correlations><correlation set="key"/></correlations>
      <scope><empty/></scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00089", Summary: "The message exchange of an onEvent is not declared.",
		Remedy: "Declare it in the handler's scope or around it.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Order" messageExchange="first">
      <scope><empty/></scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00090", Summary: "The variable of an onEvent has no type.",
		Remedy: "Give either messageType or element.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news">
      <scope><empty/></scope>
    </onEvent>
  </eventHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00091", Summary: "An isolated scope lies in another.",
		Remedy: "Isolate only the outer one.",
		Example: `<scope isolated="yes">
  <scope isolated="yes"><empty/></scope>
</scope>`,
	},
	{
		Rule: "SA00092", Summary: "Two scopes of one name lie directly in one scope.",
		Remedy: "Rename one of them.",
		Example: `<scope name="Booking"><empty/></scope>
<scope name="Booking"><empty/></scope>`,
	},
	{
		Rule: "SA00093", Summary: "Two catch elements take the same faults.",
		Remedy: "Merge them: the second can never run.",
		Example: `<scope>
  <faultHandlers>
    <catch faultName="s:soldOut"><empty/></catch>
    <catch faultName="s:soldOut"><exit/></catch>
  </faultHandlers>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00094", Summary: "An element that keeps its name in a copy cannot stand for the target.",
		Remedy: "Remove keepSrcElementName, or put the source in the target's substitution group.",
		Example: `<assign>
  <copy keepSrcElementName="yes"><from variable="item"/><to variable="bill"/></copy>
</assign>`,
	},
	{
		Rule: "SA00095", Summary: "The variable of an onEvent is used outside it.",
		Remedy: "Copy it to a variable of an outer scope.",
		Example: `<scope>
  <eventHandlers>
    <onEvent partnerLink="client" operation="tell" variable="news" messageType="s:Order">
      <scope><empty/></scope>
    </onEvent>
  </eventHandlers>
  <assign>
    <copy><from>$news.amount</from><to variable="tries"/></copy>
  </assign>
</scope>`,
	},
	{
		Rule: "undeclared-name", Summary: "A variable or a correlation set is used that no scope around it declares.",
		Remedy: "Check the spelling, or declare it. The standard forbids this without giving it a number.",
		Example: `<assign>
  <copy><from>$trys + 1</from><to variable="tries"/></copy>
</assign>`,
	},
	{
		Rule: "undeclared-path", Summary: "A path names a node that the schema of its variable does not have.",
		Detail: "In valid data it selects nothing. A copy then raises selectionFailure, and a comparison is always false.",
		Remedy: "Check the spelling and the prefix. A local element has no namespace, unless its schema has elementFormDefault=\"qualified\".",
		Example: `<assign>
  <copy><from>$item/price</from><to variable="tries"/></copy>
</assign>`,
	},
}
