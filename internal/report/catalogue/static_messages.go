package catalogue

// staticMessages has the rules on correlations, messages and start activities: SA00044 to SA00063.
var staticMessages = []Entry{
	{
		Rule: "SA00044", Summary: "A scope declares two correlation sets of one name.",
		Remedy: "Rename or remove one of them.",
		Example: `<scope>
  <correlationSets>
    <correlationSet name="key" properties="s:number"/>
    <correlationSet name="key" properties="s:number"/>
  </correlationSets>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00045", Summary: "A property of a correlation set has no simple type.",
		Remedy: "Correlate on a number or a string within it.",
		Example: `<scope>
  <correlationSets><correlationSet name="key" properties="s:wholeItem"/></correlationSets>
  <empty/>
</scope>`,
	},
	{
		Rule: "SA00046", Summary: "A correlation's pattern is missing on a two-way invoke, or stands on a one-way one.",
		Remedy: "Give a pattern exactly where the operation has a response.",
		Example: `<scope>
  <correlationSets><correlationSet name="key" properties="s:number"/></correlationSets>
  <invoke partnerLink="supplier" operation="ask" inputVariable="order" outputVariable="copy">
    <correlations><correlation set="key" initiate="yes"/></correlations>
  </invoke>
</scope>`,
	},
	{
		Rule: "SA00047", Summary: "An activity has nowhere to keep its message's parts, or names parts or an output that do not exist.",
		Remedy:  "Give it a variable, toParts or fromParts for just the messages of its operation.",
		Example: `<invoke partnerLink="supplier" operation="tell"/>`,
	},
	{
		Rule: "SA00048", Summary: "A variable of an invoke does not have the type of its message.",
		Remedy:  "Declare the variable with the operation's messageType.",
		Example: `<invoke partnerLink="supplier" operation="tell" inputVariable="pair"/>`,
	},
	{
		Rule: "SA00050", Summary: "A part of a message has no toPart.",
		Remedy: "Add a toPart for each part.",
		Example: `<invoke partnerLink="supplier" operation="swap">
  <toParts><toPart part="left" fromVariable="tries"/></toParts>
</invoke>`,
	},
	{
		Rule: "SA00051", Summary: "An invoke has both an inputVariable and toParts.",
		Remedy: "Keep one of the two.",
		Example: `<invoke partnerLink="supplier" operation="tell" inputVariable="order">
  <toParts><toPart part="amount" fromVariable="tries"/></toParts>
</invoke>`,
	},
	{
		Rule: "SA00052", Summary: "An invoke has both an outputVariable and fromParts.",
		Remedy: "Keep one of the two.",
		Example: `<invoke partnerLink="supplier" operation="ask" inputVariable="order" outputVariable="copy">
  <fromParts><fromPart part="amount" toVariable="tries"/></fromParts>
</invoke>`,
	},
	{
		Rule: "SA00053", Summary: "A fromPart names a part that the message lacks.",
		Remedy: "Take the name from the WSDL.",
		Example: `<receive partnerLink="client" operation="tell">
  <fromParts><fromPart part="sum" toVariable="tries"/></fromParts>
</receive>`,
	},
	{
		Rule: "SA00054", Summary: "A toPart names a part that the message lacks.",
		Remedy: "Take the name from the WSDL.",
		Example: `<invoke partnerLink="supplier" operation="tell">
  <toParts><toPart part="sum" fromVariable="tries"/></toParts>
</invoke>`,
	},
	{
		Rule: "SA00055", Summary: "A receive has both a variable and fromParts.",
		Remedy: "Keep one of the two.",
		Example: `<receive partnerLink="client" operation="tell" variable="order">
  <fromParts><fromPart part="amount" toVariable="tries"/></fromParts>
</receive>`,
	},
	{
		Rule: "SA00056", Summary: "An activity can run before the message that starts the process.",
		Remedy: "Move it after the start activity.",
		Example: `<wait><for>'PT1S'</for></wait>
<receive partnerLink="client" operation="tell" variable="order" createInstance="yes"/>`,
	},
	{
		Rule: "SA00057", Summary: "Several start activities do not join on a shared correlation set.",
		Remedy: "Give them one set in common, with initiate set to join.",
		Example: `<scope>
  <correlationSets><correlationSet name="key" properties="s:number"/></correlationSets>
  <flow>
    <receive partnerLink="client" operation="tell" variable="order" createInstance="yes">
      <correlations><correlation set="key" initiate="yes"/></correlations>
    </receive>
    <receive partnerLink="supplier" operation="tell" variable="copy" createInstance="yes">
      <correlations><correlation set="key" initiate="yes"/></correlations>
    </receive>
  </flow>
</scope>`,
	},
	{
		Rule: "SA00058", Summary: "The variable of a receive, an onMessage or a reply does not have the type of its message.",
		Remedy:  "Declare the variable with the operation's messageType.",
		Example: `<receive partnerLink="client" operation="tell" variable="pair"/>`,
	},
	{
		Rule: "SA00059", Summary: "A reply has both a variable and toParts.",
		Remedy: "Keep one of the two.",
		Example: `<reply partnerLink="client" operation="ask" variable="order">
  <toParts><toPart part="amount" fromVariable="tries"/></toParts>
</reply>`,
	},
	{
		Rule: "SA00060", Summary: "Open requests on one operation cannot be told apart.",
		Remedy: "Give each its own message exchange. This rule is about runs, so verify reports it as conflicting-request.",
	},
	{
		Rule: "SA00061", Summary: "A message exchange is undeclared, or only the request or only the reply is in it.",
		Remedy:  "Declare it in a scope around both, and name it on both.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" messageExchange="first"/>`,
	},
	{
		Rule: "SA00062", Summary: "A pick that starts the process has an alarm.",
		Remedy: "Remove the onAlarm: no instance exists yet to time out.",
		Example: `<pick createInstance="yes">
  <onMessage partnerLink="client" operation="tell" variable="order"><empty/></onMessage>
  <onAlarm><for>'P1D'</for><empty/></onAlarm>
</pick>`,
	},
	{
		Rule: "SA00063", Summary: "An onMessage has both a variable and fromParts.",
		Remedy: "Keep one of the two.",
		Example: `<pick>
  <onMessage partnerLink="client" operation="tell" variable="order">
    <fromParts><fromPart part="amount" toVariable="tries"/></fromParts>
    <empty/>
  </onMessage>
</pick>`,
	},
}
