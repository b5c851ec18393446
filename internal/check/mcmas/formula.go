package mcmas

import (
	"strings"

	"github.com/troth-verify/troth/ctlc/formula"
)

// layouts say how MCMAS prints each operator. "%" stands for the next operand,
// "@" for the operator's name, and "$" for its debtor and creditor.
var layouts = map[formula.Op]string{
	formula.OpAtom: "@", formula.OpNot: "(! %)",
	formula.OpAnd: "(% && %)", formula.OpOr: "(% || %)", formula.OpImplies: "(% -> %)",

	formula.OpEX: "(EX %)", formula.OpEF: "(EF %)", formula.OpEG: "(EG %)", formula.OpEU: "E(% U %)",
	formula.OpAX: "(AX %)", formula.OpAF: "(AF %)", formula.OpAG: "(AG %)", formula.OpAU: "A(% U %)",

	formula.OpC: "C ($, %)", formula.OpFu: "Fu ($, %)",
	formula.OpWCC: "WCC ($, %, %)", formula.OpSCC: "SCC ($, %, %)", formula.OpFuW: "FuW ($, %, %)", formula.OpFuS: "FuS ($, %, %)",
	formula.OpCaS: "CaS ($, %, %)", formula.OpReS: "ReS ($, %, %)", formula.OpDeS: "DeS ($, @, %, %)",

	formula.OpK: "K(@, %)", formula.OpGK: "GK(@, %)", formula.OpGCK: "GCK(@, %)", formula.OpDK: "DK(@, %)",
	formula.OpO: "O(@, %)",

	formula.OpCanX: "(<@>X %)", formula.OpCanF: "(<@>F %)", formula.OpCanG: "(<@>G %)", formula.OpCanU: "<@>(% U %)",

	formula.OpLTL: "(A %)", formula.OpCTLStar: "%", formula.OpA: "(A %)", formula.OpE: "(E %)",
	formula.OpX: "(X %)", formula.OpF: "(F %)", formula.OpG: "(G %)", formula.OpU: "(% U %)",
}

// bracketed writes a formula as MCMAS does, and in Troth's way what MCMAS lacks.
func bracketed(f *formula.Formula) string {
	var text strings.Builder
	writeBracketed(&text, f, f.Op == formula.OpLTL)
	return text.String()
}

func writeBracketed(text *strings.Builder, f *formula.Formula, inLTL bool) {
	layout, ok := layouts[f.Op]
	if !ok {
		text.WriteString(f.String())
	}
	if inLTL && strings.HasSuffix(layout, "K(@, %)") {
		layout = strings.Replace(layout, "%", "(A %)", 1) // what is known holds on all paths
	}
	operands := f.Args
	for _, r := range layout {
		switch r {
		case '%':
			writeBracketed(text, operands[0], inLTL)
			operands = operands[1:]
		case '@':
			text.WriteString(f.Name)
		case '$':
			text.WriteString(f.Debtor + ", " + f.Creditor)
		default:
			text.WriteRune(r)
		}
	}
}
