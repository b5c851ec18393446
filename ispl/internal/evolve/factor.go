package evolve

// A factor is a set of open rules that share no undecided agent and no unit with the other
// open rules. Factors are independent, so the steps from a state are the product of what
// each factor does alone. Ten agents that each may toggle a variable of their own are ten
// small searches, and not one of 1,024 branches.
type factor struct {
	agents, units uint64 // a bit for each, modulo 64
	rule          int    // the index of its open rule if it has only one, or else several
}

const several = -1

// factors is the scratch space for partitioning the open rules.
type factors struct {
	list    []factor
	open    []openRule
	next    []uint64
	product product
}

func (f factor) meets(g factor) bool { return f.agents&g.agents|f.units&g.units != 0 }

func (f factor) with(g factor) factor { return factor{f.agents | g.agents, f.units | g.units, several} }

// factorise finds the factors of a branch.
func (s *search) factorise(b *branch) []factor {
	var undecidedAgents uint64
	for _, a := range s.active {
		undecidedAgents |= uint64(uint32(s.chosen[a])>>31) << (a & 63) // undecided is the one negative value
	}
	list, all := s.factors.list[:0], factor{}
	for i, o := range b.open {
		joined := factor{o.agents & undecidedAgents, o.units, i}
		if all.meets(joined) {
			apart := list[:0]
			for _, f := range list {
				if f.meets(joined) {
					joined = joined.with(f)
				} else {
					apart = append(apart, f)
				}
			}
			list = apart
		}
		list, all = append(list, joined), all.with(joined)
	}
	s.factors.list = list
	return list
}

// multiply adds the steps below the root, by searching each factor on its own.
// A factor's steps pass through out, which keeps them within the search's limits.
func (s *search) multiply(factors []factor) {
	root, f, start := &s.root, &s.factors, s.out.Len()
	f.open = append(f.open[:0], root.open...)
	f.product.reset(s.words)
	for _, part := range factors {
		if part.rule != several && s.addFiringOrNot(f.open[part.rule].rule) {
			continue
		}
		root.open, root.rank = root.open[:0], holds
		for _, o := range f.open {
			if o.units&part.units != 0 {
				root.open, root.rank = append(root.open, o), min(root.rank, o.rank)
			}
		}
		s.split(root, false)
		for s.dedup.dropDuplicates(s.out, start); s.out.Len() > start; s.out.Drop() {
			_, next := s.out.At(s.out.Len() - 1)
			f.product.add(root.next, next)
		}
		f.product.close()
	}
	s.addProduct(&f.product, root.next)
}

// addFiringOrNot is a shortcut for the commonest factor: one rule, which an agent fires
// by one of its actions. It adds the set of changes that a search would find, in
// the same order, or returns false if the rule is of another kind.
func (s *search) addFiringOrNot(r *rule) bool {
	root, f := &s.root, &s.factors
	if r.sole.action == undecided || r.units&root.firedUnits != 0 {
		return false
	}
	f.next = f.next[:0]
	for _, word := range root.next { //nolint:staticcheck // quicker than a copy, for a few words
		f.next = append(f.next, word)
	}
	if !r.update.Apply(s.from, f.next) {
		return false
	}
	first, second := f.next, root.next
	if s.enabled[r.sole.agent][0] == r.sole.action {
		first, second = second, first
	}
	f.product.add(root.next, first)
	f.product.add(root.next, second)
	f.product.close()
	return true
}
