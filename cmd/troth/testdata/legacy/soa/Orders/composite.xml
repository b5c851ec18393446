<composite name="Orders" xmlns="http://xmlns.oracle.com/sca/1.0">
  <service name="entry"/>
  <component name="Orders"><implementation.bpel src="Orders.bpel"/></component>
  <wire><source.uri>entry</source.uri><target.uri>Orders/client</target.uri></wire>
</composite>
