package automata

// A Place is a process variable or something inside one: its name, and then a
// part and the steps of a path, each after a slash.
type Place string
