package ast

// A Habit is a way in which an engine may depart from the standard, a quirk of that engine.
// This file is the only place that knows which engine has which. Other code asks, as in
//
//	if ast.Has(process.Engine, ast.IgnoresSecondInitiation) {
//
// docs/reference/engines.md has the same table, and a test checks that the two agree.
type Habit uint8

// The habits. "The guide" is Developing SOA Applications with Oracle SOA Suite 14.1.2, and a
// Java class is one of Apache ODE's. "Samples" are public processes that the engine is taken to run.
const (
	// SkipsStrictRules deploys a process that breaks a static rule which hardly any engine checks.
	SkipsStrictRules Habit = iota
	// SkipsFormalRules does so for the rules on the form of imports, aliases and copies.
	SkipsFormalRules
	// ChecksOnlyWhatItNeeds does so for each rule that its compiler can do without (BpelCompiler, InvokeGenerator).
	ChecksOnlyWhatItNeeds
	// IgnoresMisplacedContent skips what the schema of BPEL does not allow (BpelObjectFactory, VariableVal).
	IgnoresMisplacedContent
	// RunsFirstActivityOnly skips the others where one activity may stand (IfActivity, ScopeActivity).
	RunsFirstActivityOnly
	// LeavesEmptyOtherwise has a designer that writes <otherwise/> in each switch (samples).
	LeavesEmptyOtherwise
	// SelectsHeaders takes header="name" in a copy as if it were a part (AssignGenerator).
	SelectsHeaders

	// RunsJavaScript takes it wherever XPath may stand (the guide, "Using JavaScript and JSON in BPEL Components").
	RunsJavaScript
	// UsesDefaultNamespace lets a step with no prefix match the default namespace, as XPath 2.0 does.
	UsesDefaultNamespace
	// MatchesAnyNamespace lets such a step match in any namespace (samples).
	MatchesAnyNamespace
	// TestsBooleanNodeByValue takes a condition that is a path to have the value of its node (samples).
	TestsBooleanNodeByValue
	// RootsStylesheetsAtSource starts an absolute path of a stylesheet in its source, also in a loop over a parameter (samples).
	RootsStylesheetsAtSource

	// BuildsUnsetTarget makes the elements of an unset variable when a copy writes through a path (samples).
	BuildsUnsetTarget
	// MakesMissingTarget also makes a node that a set variable lacks. Oracle needs insertMissingToData for that (the guide).
	MakesMissingTarget
	// MakesMissingSource does the same for the source of a copy (samples).
	MakesMissingSource
	// CreatesBySelfCopy sets a variable that is copied to itself (samples).
	CreatesBySelfCopy
	// CopiesLists lets a side of a copy select several nodes (samples).
	CopiesLists
	// ConvertsTypes copies between messages or elements of different types (samples).
	ConvertsTypes

	// SendsUnassignedMessage sends a message that nothing in the process ever assigns (samples).
	SendsUnassignedMessage
	// ReadsUnsetSimpleValue reads an unset variable of a simple type as empty, in BPEL4WS (samples).
	ReadsUnsetSimpleValue
	// FillsOtherParts gives a message all its parts, empty, when the first is written (OMessageVarType).
	FillsOtherParts

	// IgnoresSecondInitiation keeps the values of a correlation set that is initiated again (ACTIVITY).
	IgnoresSecondInitiation
	// SkipsSentCorrelations does not compare a message that it sends with its correlation sets (INVOKE, REPLY).
	SkipsSentCorrelations

	// PassesOnInitialFault raises the cause of a fault in an initial value, and not scopeInitializationFailure.
	PassesOnInitialFault
	// AddsRuntimeFaultMessage gives its own faults that message as their data (the guide, "Runtime Faults", and logs).
	AddsRuntimeFaultMessage
	// AppliesFaultPolicies lets a policy file act on the fault of a call before any handler does (the guide).
	AppliesFaultPolicies
	// CatchesDataByName lets a catch with no variable take a fault with data, in BPEL4WS too.
	CatchesDataByName
	// DropsOldFaults raises neither forcedTermination nor repeatedCompensation in BPEL4WS.
	DropsOldFaults
	// TerminatesWithoutCatchAll does not give forcedTermination to a catchAll, in BPEL4WS.
	TerminatesWithoutCatchAll

	// AcceptsLooseDurations reads P1DT, which its designer writes, as a day (samples).
	AcceptsLooseDurations
	// AcceptsLooseDates reads deadlines that are no dates of XML Schema (the guide has some with no seconds).
	AcceptsLooseDates

	habitCount
)

type answer uint8

const (
	no answer = iota
	maybe
	yes
)

// habits has no column for the standard, which has none of them.
var habits = [habitCount]struct{ unknown, oracle, ode, openESB answer }{
	SkipsStrictRules:        {yes, yes, yes, yes},
	SkipsFormalRules:        {no, yes, yes, yes},
	ChecksOnlyWhatItNeeds:   {no, no, yes, no},
	IgnoresMisplacedContent: {no, no, yes, no},
	RunsFirstActivityOnly:   {no, no, yes, no},
	LeavesEmptyOtherwise:    {no, yes, no, no},
	SelectsHeaders:          {yes, yes, yes, yes},

	RunsJavaScript:           {no, yes, no, no},
	UsesDefaultNamespace:     {yes, yes, yes, yes},
	MatchesAnyNamespace:      {maybe, no, no, yes},
	TestsBooleanNodeByValue:  {no, no, no, yes},
	RootsStylesheetsAtSource: {no, yes, no, no},

	BuildsUnsetTarget:  {maybe, yes, no, yes},
	MakesMissingTarget: {maybe, no, no, yes},
	MakesMissingSource: {no, no, no, maybe},
	CreatesBySelfCopy:  {no, no, no, yes},
	CopiesLists:        {no, no, no, yes},
	ConvertsTypes:      {maybe, yes, no, yes},

	SendsUnassignedMessage: {no, yes, no, no},
	ReadsUnsetSimpleValue:  {no, yes, no, no},
	FillsOtherParts:        {no, no, yes, no},

	IgnoresSecondInitiation: {no, no, yes, no},
	SkipsSentCorrelations:   {maybe, no, yes, no},

	PassesOnInitialFault:      {yes, yes, yes, yes},
	AddsRuntimeFaultMessage:   {no, yes, no, no},
	AppliesFaultPolicies:      {no, yes, no, no},
	CatchesDataByName:         {maybe, yes, yes, yes},
	DropsOldFaults:            {no, no, yes, no},
	TerminatesWithoutCatchAll: {maybe, yes, yes, yes},

	AcceptsLooseDurations: {no, yes, no, no},
	AcceptsLooseDates:     {maybe, maybe, maybe, maybe},
}

func (e Engine) answer(h Habit) answer {
	switch row := habits[h]; e {
	case UnknownEngine:
		return row.unknown
	case Oracle:
		return row.oracle
	case ODE:
		return row.ode
	case OpenESB:
		return row.openESB
	default:
		return no
	}
}

// Has reports whether an engine is known to have a habit.
func Has(e Engine, h Habit) bool { return e.answer(h) == yes }

// Lacks reports whether an engine is taken to follow the standard there.
func Lacks(e Engine, h Habit) bool { return e.answer(h) == no }

// InDoubt reports whether an engine may or may not have a habit. A finding that depends on it is then no error.
func InDoubt(e Engine, h Habit) bool { return e.answer(h) == maybe }
