package net

// A Register holds the engine's own state: the status of a link, an open request,
// an installed handler. It reads as empty text until it is written. Registers go
// through the same guards, copies and analyses as variables, so one that no run
// needs costs no state. The zero value is no register.
//
//	form                                     String
//	a named one (Builder.NewRegister)        #toShip
//	... the second of that name              #toShip#2
//	... of the composed process Bank         #toShip#Bank
//	the Initialisation of a variable         #order#set
//	a Field of another                       #order#set/payload
type Register struct{ AccessPath }

const registerMark = "#"

// NewRegister returns a register that belongs to no net.
func NewRegister(name string) Register {
	return Register{newRoot(registerMark+name, storage{name: name, register: true})}
}

// Field returns a register inside this one. Setting the outer one sets it too.
func (r Register) Field(name string) Register { return Register{r.Child(name)} }

// IsRegister reports whether a path is the engine's and not the process's.
func (p AccessPath) IsRegister() bool { return p.get().register }

// Initialisation returns the register that says whether the path's root has a
// value. Clearing it also discards that value: see Copy.Uninitialises.
func (p AccessPath) Initialisation() Register {
	n := p.get()
	if !p.IsZero() && n.initialisation.IsZero() {
		n.initialisation = NewRegister(n.root.String() + "#set")
		n.initialisation.node.initialises = n.root
	}
	return n.initialisation
}

// Saved returns where the path's root is kept for one completed run of a scope.
// The register is the one that says that this run can be compensated.
func (p AccessPath) Saved(run Register) AccessPath {
	n := p.get()
	if !p.IsZero() && n.saved[run].IsZero() {
		if n.saved == nil {
			n.saved = map[Register]AccessPath{}
		}
		n.saved[run] = newRoot(n.root.String()+run.String(), storage{name: n.name, register: n.register})
	}
	return n.saved[run]
}
