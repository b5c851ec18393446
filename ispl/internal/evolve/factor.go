package evolve

// A factor is a set of open rules that share no undecided agent and no unit with
// the other open rules. What it does is the same whatever those do, so the steps
// from a state are the product of what each factor does alone.
type factor struct {
	agents, units uint64 // a bit for each, modulo 64
}

// factors is the scratch space for partitioning the open rules.
type factors struct {
	list    []factor
	open    []openRule
	product product
}

// factorise finds the factors of a branch.
func (s *search) factorise(b *branch) []factor {
	var undecidedAgents uint64
	for _, a := range s.active {
		if s.chosen[a] == undecided {
			undecidedAgents |= 1 << (a % 64)
		}
	}
	list := s.factors.list[:0]
	for _, o := range b.open {
		joined, apart := factor{o.agents & undecidedAgents, o.units}, list[:0]
		for _, f := range list {
			if f.agents&joined.agents|f.units&joined.units == 0 {
				apart = append(apart, f)
			} else {
				joined.agents, joined.units = joined.agents|f.agents, joined.units|f.units
			}
		}
		list = append(apart, joined)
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
