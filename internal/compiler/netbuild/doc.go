// Package netbuild translates a BPEL process and its labels to a control net, by
// structural recursion: each activity adds its steps where the last one ended.
//
// The engine's own state (links, open requests, installed handlers, what is
// initialised) lies in registers. The way of each fault to its handler is laid
// out as edges, and compensation and termination handlers are inlined where they
// are called, so the net needs no call stack. A rule of the language that a step
// may break is an edge that raises the fault, with an assertion.
//
// For example,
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
// [Build] lays out the one net of a process. Simulation takes its concrete edges.
// [Compose] takes the abstract ones for verification, cuts them to the part that
// the labels select, and wires them to those of other processes.
//
// The builder recurses through structured activities, scopes and handlers. Its
// parts each keep their own state, and are listed in newBuilder, each after those
// that it calls. A new basic activity gets a case in dispatch.
package netbuild
