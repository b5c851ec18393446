<composite name="Billing" xmlns="http://xmlns.oracle.com/sca/1.0">
  <service name="entry"/>
  <component name="Billing"><implementation.bpel src="Billing.bpel"/></component>
  <wire><source.uri>entry</source.uri><target.uri>Billing/client</target.uri></wire>
</composite>
