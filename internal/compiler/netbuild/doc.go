// Package netbuild translates a BPEL process and its labels to a control-flow graph with forks
// and joins, the net. It works by structural recursion: each activity adds its edges at the
// location where the previous activity ended. For example,
//
//	<if name="check">
//	  <condition>t:late()</condition>
//	  <exit/>
//	</if>
//
// becomes
//
//	start -> check_then: test t:late() is true
//	check_then -> stopped: finish
//	start -> check_else: test t:late() is false
//	check_else -> done: finish
//
// The net knows nothing of BPEL, so everything that an engine does is spelled out:
//
//   - The engine's own state is kept in registers: the status of links, the open requests, the
//     installed compensation handlers, and which variables are initialised.
//   - The route of each fault to its handler is laid out as edges. Compensation and termination
//     handlers are inlined wherever they are called, so the net needs no call stack.
//   - A rule of the language that a step may break becomes an edge that raises the standard's
//     fault. The edge has an assertion, which is the finding for a run that takes it.
//
// [Build] lays out the net of one process, whose concrete edges the simulator runs. [Compose]
// keeps the abstract edges for verification, cuts them to the part that the labels select, and
// wires them to the nets of other processes. Its result goes to package translate.
//
// The type builder recurses through structured activities, scopes and handlers. It leaves the
// rest to helpers that each keep their own state. newBuilder lists them, each after the helpers
// that it calls. A new basic activity gets a case in dispatch.
package netbuild
