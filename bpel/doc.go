// Package bpel reads a BPEL process in any dialect: WS-BPEL 2.0, its 2004 draft and
// BPEL4WS, with the extensions of Oracle, OpenESB and Apache ODE.
//
// It works in two stages. Open reads the XML and the WSDL and schemas that it
// imports, which is all that package lint needs. File.Process then descends the
// XML recursively to build the activity tree, and binds each name to its
// declaration. Dialects are normalised on the way: BPEL4WS's
//
//	<switch><case condition="bpws:getVariableData('order', 'amount') > 100">
//
// gives the same node as WS-BPEL's
//
//	<if><condition>$order.amount > 100</condition>
//
// The tree itself is private, since each new construct changes it. Packages
// labels and translate take the Process from here.
package bpel
