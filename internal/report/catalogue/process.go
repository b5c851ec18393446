package catalogue

var runs = []Entry{
	{
		Rule: "missing-reply", Summary: "A request can be left with no reply.",
		Detail: "The process takes a two-way request, and on some run it ends, or leaves the request's scope, without answering. The caller gets an engine's fault or waits until it times out.",
		Remedy: "Reply on every path, also in fault handlers and before an exit.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" createInstance="yes"/>
<if>
  <condition>$order.amount > 100</condition>
  <reply partnerLink="client" operation="ask" variable="order"/>
</if>`,
	},
	{
		Rule: "missing-request", Summary: "A reply can find no open request.",
		Detail: "The request has not come, was answered already, or was taken under another message exchange. The engine raises missingRequest.",
		Remedy: "Reply once to each request, under the message exchange of its receive.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" createInstance="yes"/>
<reply partnerLink="client" operation="ask" variable="order"/>
<reply partnerLink="client" operation="ask" variable="order"/>`,
	},
	{
		Rule: "conflicting-receive", Summary: "Two branches can wait for the same message at once.",
		Detail: "The engine cannot tell which of them gets the message, and raises conflictingReceive.",
		Remedy: "Let the waits take turns, or give each its own correlation set.",
		Example: `<flow>
  <receive partnerLink="client" operation="tell" variable="order"/>
  <receive partnerLink="client" operation="tell" variable="copy"/>
</flow>`,
	},
	{
		Rule: "conflicting-request", Summary: "A second request can be taken while the first is still open.",
		Detail: "With two open requests on one partner link, operation and message exchange, a reply could belong to either. The engine raises conflictingRequest. This is the standard's SA00060.",
		Remedy: "Reply to the first before taking the second, or give each its own message exchange.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" createInstance="yes"/>
<receive partnerLink="client" operation="ask" variable="copy"/>
<reply partnerLink="client" operation="ask" variable="order"/>`,
	},
	{
		Rule: "uninitialized-variable", Summary: "A variable can be read or sent before it is set.",
		Detail: "The engine raises uninitializedVariable. Writing through a path into a variable that is not set is only a note, unless the engine is known to refuse it: Oracle and OpenESB allow it, and ODE does not.",
		Remedy: "Assign the variable on every path that leads here, or give it an initial value.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" createInstance="yes"/>
<reply partnerLink="client" operation="ask" variable="copy"/>`,
	},
	{
		Rule: "join-failure", Summary: "The join condition of an activity can be false, which raises a fault.",
		Detail: "Unless told otherwise, the engine does not skip an activity whose incoming links are all false: it raises joinFailure.",
		Remedy: `Set suppressJoinFailure="yes" to skip the activity, or change the conditions of its links.`,
		Example: `<flow>
  <links><link name="large"/></links>
  <empty>
    <sources>
      <source linkName="large"><transitionCondition>$order.amount > 100</transitionCondition></source>
    </sources>
  </empty>
  <empty><targets><target linkName="large"/></targets></empty>
</flow>`,
	},
	{
		Rule: "uncaught-fault", Summary: "A fault can end the process, because no handler catches it.",
		Detail: "It is an error for a fault of the engine, a warning for one that a partner's WSDL declares, and a note for a throw, which may be meant.",
		Remedy: "Add a catch or a catchAll around the activity, or remove the cause of the fault.",
		Example: `<invoke partnerLink="supplier" operation="reserve" inputVariable="order" outputVariable="copy"/>
<!-- The WSDL lets reserve answer with the fault soldOut. -->`,
	},
	{
		Rule: "unreachable-activity", Summary: "No run reaches an activity.",
		Detail: "It is dead code, or a condition, link or exit before it is wrong. A handler that the model cannot reach is only a note, since it may be meant for a failure that is not modelled.",
		Remedy: "Mend what comes before the activity, or remove it.",
		Example: `<exit/>
<invoke partnerLink="supplier" operation="tell" inputVariable="order"/>`,
	},
	{
		Rule: "endless-loop", Summary: "A run can enter a loop that it can never leave.",
		Detail: "Whatever the partners do from there on, the loop's condition keeps it going.",
		Remedy: "Change in the loop what its condition reads.",
		Example: `<assign><copy><from>0</from><to variable="tries"/></copy></assign>
<while>
  <condition>$tries &lt; 3</condition>
  <invoke partnerLink="supplier" operation="tell" inputVariable="order"/>
</while>`,
	},
	{
		Rule: "deadlock", Summary: "The process can get stuck before its end.",
		Detail: "Nothing can happen any more. With --compose, the usual cause is that two processes each wait for the other, or that one waits for a message from another that has ended.",
		Remedy: "Change the order of the messages, wait for both at once in a flow, or use a pick with an onAlarm.",
		Example: `<flow>
  <links><link name="booked"/></links>
  <scope isolated="yes">
    <sequence>
      <assign><copy><from>1</from><to variable="tries"/></copy></assign>
      <empty><targets><target linkName="booked"/></targets></empty>
    </sequence>
  </scope>
  <scope isolated="yes">
    <assign>
      <sources><source linkName="booked"/></sources>
      <copy><from>2</from><to variable="tries"/></copy>
    </assign>
  </scope>
</flow>`,
	},
	{
		Rule: "missing-callback", Summary: "Some runs call the starter back, and another ends without doing so.",
		Detail: "The partner that started the process with a one-way message probably waits for that callback.",
		Remedy: "Call back on every path, also in fault handlers.",
		Example: `<receive partnerLink="client" operation="tell" variable="order" createInstance="yes"/>
<if>
  <condition>$order.amount > 100</condition>
  <invoke partnerLink="client" operation="tell" inputVariable="order"/>
</if>`,
	},
	{
		Rule: "unbounded-wait", Summary: "The process waits with no alarm while a caller waits for its reply.",
		Detail: "If the awaited message is late or lost, the caller times out and the instance stays for ever.",
		Remedy: "Use a pick with an onAlarm, or reply first.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" createInstance="yes"/>
<invoke partnerLink="supplier" operation="tell" inputVariable="order"/>
<receive partnerLink="supplier" operation="tell" variable="copy"/>
<reply partnerLink="client" operation="ask" variable="copy"/>`,
	},
	{
		Rule: "uncorrelated-receive", Summary: "Nothing tells the engine which instance a message is for.",
		Detail: "The receive has no correlation set, and the instance has not called that partner. With two instances running, the message may go to the wrong one.",
		Remedy: "Add a correlation on something that the message shares with an earlier one, such as an order number.",
		Example: `<receive partnerLink="client" operation="tell" variable="order" createInstance="yes"/>
<receive partnerLink="supplier" operation="tell" variable="copy"/>`,
	},
	{
		Rule: "transport-fault", Summary: "No handler catches a failed call while a caller waits.",
		Detail: "Any call can fail on the network, whatever its WSDL says. The caller then gets the engine's fault, not an answer of the process's own. One note lists all such calls.",
		Remedy: "Add a catchAll that replies. --partner-faults all explores these failures.",
		Example: `<receive partnerLink="client" operation="ask" variable="order" createInstance="yes"/>
<invoke partnerLink="supplier" operation="ask" inputVariable="order" outputVariable="copy"/>
<reply partnerLink="client" operation="ask" variable="copy"/>`,
	},
	{
		Rule: "bound-reached", Summary: "A run of composed processes goes beyond what the model holds.",
		Detail: "A call needs another instance of its partner, or more room for messages. The run was not checked past that call, which need not be a fault.",
		Remedy: "Check by hand what follows the call, or verify the partner on its own and leave it out of --compose.",
	},
}

var clauses = []Entry{
	{
		Rule: "not-delivered", Summary: "A promise is kept, but what was promised does not reach the creditor.",
		Detail: "On some run the debtor's message is dropped, overwritten or sent only to another party. It is a warning if the data goes out of sight, in a transform or another partner, and may still arrive.",
		Remedy: "Pass the message to the creditor on that run. If it arrives in another form, mark that with a fulfillment-label.",
		Example: `<extensionActivity>
  <t:commitment-label commitment-ID="goods" debtor="supplier" creditor="client"/>
</extensionActivity>
<invoke partnerLink="supplier" operation="ask" inputVariable="order" outputVariable="copy"/>
<invoke partnerLink="client" operation="tell" inputVariable="order"/>`,
	},
	{
		Rule: "unhandled-violation", Summary: "A promise can be broken without the process reacting.",
		Detail: "After the violation, some run passes none of the clause's recovery labels and does not restore the debtor. It is a warning if the clause has no recovery label at all.",
		Remedy: "Handle that run too, and mark what the process does about it with a recovery-label.",
		Example: `<extensionActivity>
  <t:commitment-label commitment-ID="goods" debtor="supplier" creditor="client"/>
</extensionActivity>
<pick>
  <onMessage partnerLink="supplier" operation="tell" variable="copy">
    <invoke partnerLink="client" operation="tell" inputVariable="copy"/>
  </onMessage>
  <onAlarm>
    <for>'P7D'</for>
    <extensionActivity><t:trace-label service-name="supplier" behavior-type="0"/></extensionActivity>
  </onAlarm>
</pick>`,
	},
	{
		Rule: "no-deadline", Summary: "The process waits for a debtor with no alarm.",
		Detail: "A debtor that stays silent would break its promise, and the process would never notice.",
		Remedy: "Wait in a pick with an onAlarm.",
		Example: `<extensionActivity>
  <t:commitment-label commitment-ID="goods" debtor="supplier" creditor="client"/>
</extensionActivity>
<receive partnerLink="supplier" operation="tell" variable="copy"/>
<invoke partnerLink="client" operation="tell" inputVariable="copy"/>`,
	},
	{
		Rule: "clause-unreachable", Summary: "No run opens a clause.",
		Detail: "The promise is never made, so nothing was checked about it.",
		Remedy: "Check the conditions and exits before the commitment label.",
		Example: `<exit/>
<extensionActivity>
  <t:commitment-label commitment-ID="goods" debtor="supplier" creditor="client"/>
</extensionActivity>
<invoke partnerLink="supplier" operation="ask" inputVariable="order" outputVariable="copy"/>`,
	},
	{
		Rule: "stale-acceptance", Summary: "An acceptance matches no finding.",
		Detail: "The fault that it accepted is gone or has moved. Left in place, it could hide a new one.",
		Remedy: "Remove the acceptance, or move it to the finding.",
	},
}
