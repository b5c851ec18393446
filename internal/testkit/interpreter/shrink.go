package interpreter

import "slices"

// Shrink returns a small process with the same trouble as that of a seed.
func Shrink(seed uint64, troubled func(*Activity) bool) *Activity {
	var kept []int
	edited := func(edits ...int) *Activity {
		process := Random(seed)
		for _, i := range edits {
			simplifications(process)[i]()
			process.tidy()
		}
		return process
	}
	for before := -1; before < len(kept); {
		before = len(kept)
		for i := 0; i < len(simplifications(edited(kept...))); i++ {
			if troubled(edited(append(kept, i)...)) {
				kept = append(kept, i)
				i--
			}
		}
	}
	return edited(kept...)
}

// simplifications lists the ways to make a process smaller in place.
func simplifications(process *Activity) []func() {
	var all []func()
	process.Walk(func(a *Activity) {
		all = slices.Concat(all, removals(&a.Catches, 0), removals(&a.Events, 0), removals(&a.Links, 0), removals(&a.Copies, 1))
		if a.Kind == Sequence || a.Kind == Flow || a.Kind == Pick {
			all = append(all, removals(&a.Children, 1)...)
		}
		for _, handler := range []**Activity{&a.Compensation, &a.Termination} {
			if *handler != nil {
				all = append(all, func() { *handler = nil })
			}
		}
		for i, child := range a.Children {
			if a.Kind == Pick || a.Kind == ForEach || a.Kind == OnEvent || a.Kind == OnAlarm && a.parent.Kind == Scope {
				break
			}
			if child.Kind != Empty {
				all = append(all, func() {
					a.Children[i] = &Activity{Kind: Empty, Name: "e", Sources: child.Sources, Targets: child.Targets, Join: child.Join}
				})
			}
			for _, inner := range child.Children {
				if child.Kind != Pick && child.Kind != ForEach && child.Variables == nil && !child.DeclaresExchange {
					all = append(all, func() { a.Children[i] = inner })
				}
			}
		}
		if a.Isolated {
			all = append(all, func() { a.Isolated = false })
		}
	})
	return all
}

func removals[T any](list *[]T, least int) []func() {
	var all []func()
	for i := 0; i < len(*list) && len(*list) > least; i++ {
		all = append(all, func() { *list = append([]T(nil), slices.Delete(*list, i, i+1)...) })
	}
	return all
}

// tidy tells each activity its parent, and drops the links that have lost an end.
func (a *Activity) tidy() {
	mentions := map[*Link]int{}
	a.Walk(func(a *Activity) {
		for _, part := range a.parts() {
			part.parent = a
		}
		for _, l := range slices.Concat(a.Links, a.Sources, a.Targets) {
			mentions[l]++
		}
	})
	whole := func(links []*Link) []*Link {
		return append([]*Link(nil), slices.DeleteFunc(slices.Clone(links), func(l *Link) bool { return mentions[l] < 3 })...)
	}
	a.Walk(func(a *Activity) {
		if len(whole(a.Targets)) < len(a.Targets) {
			a.Join = nil
		}
		a.Links, a.Sources, a.Targets = whole(a.Links), whole(a.Sources), whole(a.Targets)
	})
}
