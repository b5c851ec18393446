package hidden

type Place struct{ Line int }

func (Place) Words() string { return "" }
