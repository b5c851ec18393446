<composite name="Import" xmlns="http://xmlns.oracle.com/sca/1.0">
  <service name="entry"/>
  <component name="Import"><implementation.bpel src="Import.bpel"/></component>
  <wire><source.uri>entry</source.uri><target.uri>Import/client</target.uri></wire>
</composite>
