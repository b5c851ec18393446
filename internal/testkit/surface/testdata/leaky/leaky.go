package leaky

type handle struct{}

func Open() *handle { return nil }
