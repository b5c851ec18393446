package bpeltest

import (
	"fmt"
	"math/rand/v2"
)

// RandomServices returns a marked process that calls others side by side, and then those
// others. They may fail, forget to answer, call back, wait for a second message, or share a store.
func RandomServices(seed uint64) (processes []string) {
	random := rand.New(rand.NewPCG(seed, 4))
	main, count, stored := &generator{Rand: random}, 2+random.IntN(2), false
	mishap := func(g *generator, variable string) {
		if g.chance(2) {
			g.nest("if "+g.oneOf("$"+variable+" = 'yes'", "$"+variable+" = 'yes'", "$"+variable+" = 'no'", clock), func() {
				g.line(g.oneOf("throw", "throw", "throw", "exit", "wait", "invoke C log unset"))
			})
		}
	}
	var later []string
	branch := func(i int) {
		service, party, answer := &generator{Rand: random}, fmt.Sprint("S", i), fmt.Sprint("r", i)
		if main.chance(3) {
			main.line("commit", fmt.Sprint("c", i), party, "B")
		}
		service.line(fmt.Sprint("receive M op", i, " m"))
		switch service.IntN(5) {
		case 0:
			service.line("invoke T store m m")
			stored = true
		case 1, 2:
			service.line(fmt.Sprint("invoke D ask", i, " m m"))
		}
		mishap(service, "m")
		switch main.IntN(5) {
		case 0:
			main.lines(fmt.Sprint("invoke ", party, " op", i, " a"), fmt.Sprint("receive ", party, " back", i, " ", answer))
			service.line(fmt.Sprint("invoke M back", i, " m"))
		case 1:
			main.lines(fmt.Sprint("invoke ", party, " op", i, " a"), "set "+answer+" = $a")
			service.line(fmt.Sprint("receive M more", i, " m"))
			later = append(later, fmt.Sprint("invoke ", party, " more", i, " a"))
		default:
			main.line(fmt.Sprint("invoke ", party, " op", i, " a ", answer))
			service.line(fmt.Sprint("reply M op", i, " m"))
			mishap(service, "m")
		}
		if mishap(main, answer); main.chance(2) {
			main.line(fmt.Sprint("invoke B pass", i, " ", answer))
		}
		processes = append(processes, service.text.String())
	}
	main.line("receive A begin a")
	main.nest("scope", func() {
		main.nest("flow", func() {
			for i := range count {
				main.nest("branch", func() { branch(i) })
			}
		})
		main.lines(append(later, "reply A begin a")...)
	})
	if !main.chance(3) {
		main.nest("catchAll", func() { main.lines(append(later[:main.IntN(len(later)+1)], "reply A begin a")...) })
	}
	if stored {
		processes = append(processes, "receive M store m\nreply M store m\n")
	}
	return append([]string{main.text.String()}, processes...)
}
