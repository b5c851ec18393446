package table

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/troth-verify/troth/internal/protocol"
)

// dump shows all that a protocol means, without positions.
func dump(p *protocol.Protocol) string {
	text := fmt.Sprintf("%s on %s %d, starred %v\n", p.Name, p.Medium, p.Capacity, p.Names(p.Starred()))
	for _, role := range p.Roles {
		text += fmt.Sprintln(role.Name, role.States)
		for _, c := range role.Cells {
			text += p.Describe(&role, c) + "\n"
		}
	}
	return text
}

const order = `"PROTOCOL";"Order";"LOSSY_FIFO";3;"a remark"
;;"a comment: SET, BAG"
"ROLE";"Shop"
"STATES";;"Idle";"Waiting";"Done*"
"OUT*";"order";",Waiting";",Waiting"
"IN";"goods";",Invalid";",Done";",Done"
;;;
"ROLE";"Depot"
"STATES";;"Idle";"Done*"
"OUT";"goods";;",Done"
"IN";"order";"goods,Done";"goods,Done"
`

const orderDump = `Order on lossy-fifo 3, starred [order]
Shop [{Idle false} {Waiting false} {Done true} {Invalid false}]
Shop sends order (Idle -> Waiting)
Shop sends order (stays in Waiting)
Shop receives goods (Idle -> Invalid)
Shop receives goods (Waiting -> Done)
Shop receives goods (stays in Done)
Depot [{Idle false} {Done true} {Invalid false}]
Depot sends goods (stays in Done)
Depot receives order, sends goods (Idle -> Done)
Depot receives order, sends goods (stays in Done)
`

const orderInWords = `The "order" protocol; version 2, draft

Protocol|Order|Lossy FIFO|3.0
Role|Shop
|MESSAGES \ STATES|Idle|Waiting|Done *
Outbound|order*|goto waiting|Go To Waiting|Invalid State
Inbound|goods|Invalid State Idle|-> Done|ignore
# The depot repeats itself when it is asked again.
role|Depot
states||Idle|Done*
out|Goods|-|send goods
in|ORDER|send goods goto Done|Resend goods Done
`

func edit(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func parse(t *testing.T, file string, data []byte) string {
	t.Helper()
	p, warnings, err := Parse(file, data)
	if err != nil || len(warnings) > 0 {
		t.Fatalf("error %v, warnings %v", err, warnings)
	}
	return dump(p)
}

func TestSpellingsMeanTheSame(t *testing.T) {
	for name, text := range map[string]string{
		"csv2uppaal":        order,
		"no quotes":         edit(order, `"`, ""),
		"commas":            edit(order, ";", ","),
		"tabs":              edit(order, ";", "\t"),
		"spaces":            edit(order, ";", " ; "),
		"Windows":           "\ufeffsep=;\r\n" + edit(order, "\n", "\r\n"),
		"fenced":            "```csv\n" + edit(order, "IN\"", "ＩＮ\x00\"") + "```\n",
		"margin":            ";Title\n\n;" + edit(order, "\n", "\n;"),
		"title Protocol":    "Protocol\n" + order,
		"words with bars":   orderInWords,
		"words with commas": edit(orderInWords, "|", ","),
		"words with tabs":   edit(orderInWords, "|", "\t"),
		"wrapped cell":      edit(order, `"goods,Done";`, "\"Send goods,\nthen go to\u00a0Done\";"),
		"forget":            edit(order, `",Done";",Done"`, `"Forget Done";"Ignore Done"`),
		"bare states":       edit(order, `",`, `"`),
		"notes below":       order + "\nSource: the \"order\" protocol; section 3\nIn order to end, both must agree\nStatus;draft;;Done by May\n",
		"legend below":      order + "Legend\n;;ignore;the message is dropped\n;;goto X;moves to X\n;order;sent twice on purpose\n",
		"captions":          edit(order, ";;;\n", "The depot\n", `"IN";"goods"`, "Inbound\nWhat the shop takes\nIN;goods"),
		"titles":            "<Draft>\n\"Order\" protocol\nProtocol, version 2, draft\nStatus;draft\nIN;a message that comes in\n\n" + order,
		"title in a margin": "Protocol\n;" + edit(order, "\n", "\n;"),
		"quote in comment":  edit(order, ";;;\n", "# the \"depot\" is 5\" away\n"),
		"row left out":      order + "#IN;goods;,Invalid\n",
		"empty columns":     edit(order, ";", ";;"),
		"trailing":          edit(order, "\n", ";;;\n\n;;\n"),
		"lone CR":           edit(order, "\n", "\r"),
		"no-break spaces":   edit(order, ";", "\u00a0;\u00a0"),
		"named separator":   "sep=#\n" + edit(order, ";", "#"),
		"Markdown":          "|" + edit(order, ";;;", "---|---|---", ";", " | ", `"`, "", "\n", " |\n|"),
		"apostrophes":       edit(order, `",`, `"'-> `, "Shop", "'Shop", `"IN"`, "'IN'"),
		"typography":        edit(orderInWords, "Lossy FIFO", "Lossy–FIFO", "goto w", "⇒ w", "-> D", "—> D", "|-|", "|—|", "goods goto", "goods =>", "Done*", "Done∗"),
		"Invalid State":     edit(order, `"Waiting";"Done*"`, "Waiting;Done*;Invalid State", ",Invalid", "goto Invalid State"),
		"two tables":        edit(order, `"IN";"order";`, "STATES;;Idle;Done\nIN;order;"),
	} {
		t.Run(name, func(t *testing.T) {
			if got := parse(t, "t.csv", []byte(text)); got != orderDump {
				t.Errorf("got\n%s", got)
			}
		})
	}
}

func TestCells(t *testing.T) {
	for _, c := range []struct{ states, row, want string }{
		{"S;Failing (A, B)", "OUT;m;;goto Failing-*", "R sends m (stays in Failing-A)\nR sends m (stays in Failing-B)\n"},
		{"S;Failing (A, B)", "IN;m;;Resend n Failing-*", "R receives m, sends n (stays in Failing-A)\nR receives m, sends n (stays in Failing-B)\n"},
		{"S;T", "OUT;m;n,T", "R receives n, sends m (S -> T)\n"},
		{"S;T", "OUT;m;receive n goto T", "R receives n, sends m (S -> T)\n"},
		{"S;T", "OUT;m;,Invalid", "R sends m (S -> Invalid)\n"},
		{"S;s", "IN;m;,s;,S", "R receives m (S -> s)\nR receives m (s -> S)\n"},
		{"S;Send", "IN;m;n,Send", "R receives m, sends n (S -> Send)\n"},
		{"S;Ignore", "IN;m;goto Ignore", "R receives m (S -> Ignore)\n"},
		{"S;Wait for it", "IN;m;send n, goto Wait for it", "R receives m, sends n (S -> Wait for it)\n"},
		{"S;Wait and see", "IN;m;goto Wait and see", "R receives m (S -> Wait and see)\n"},
		{"S;Ready to send", "IN;m;send n goto Ready to send", "R receives m, sends n (S -> Ready to send)\n"},
		{"S;On/off", "IN;m;goto On/off", "R receives m (S -> On/off)\n"},
		{"S;Idle (new)", "IN;m;,Idle (new)", "R receives m (S -> Idle (new))\n"},
		{"S;Wait and see", "IN;m;-> Wait and see", "R receives m (S -> Wait and see)\n"},
		{"S;Lost", "IN;m;send it lost\nIN;it lost", "R receives m, sends it lost (stays in S)\n"},
		{"S;Lost", "IN;m;resend no stock Lost\nIN;no stock", "R receives m, sends no stock (S -> Lost)\n"},
		{"S;T", "IN;m;send terms and prices, goto T\nIN;terms and prices", "R receives m, sends terms and prices (S -> T)\n"},
		{"S;Πέρας", "IN;m;goto ΠΈΡΑΣ", "R receives m (S -> Πέρας)\n"},
		{"S;Reçu", "IN;m;goto Rec\u0327u", "R receives m (S -> Reçu)\n"},
		{"S;T²;T2", "IN;m;goto T²", "R receives m (S -> T²)\n"},
		{"S;Conﬁrmed", "IN;m;goto Ｃｏｎｆｉｒｍｅｄ", "R receives m (S -> Confirmed)\n"},
		{"S;A‑1", "IN;m;goto A-1", "R receives m (S -> A-1)\n"},
		{"S;T;Invalid", "IN;m;INVALID", "R receives m (S -> Invalid)\n"},
	} {
		p, _, err := Parse("t.csv", []byte("ROLE;R\nSTATES;;"+c.states+"\nIN;n\n"+c.row))
		if err != nil {
			t.Errorf("%s: %v", c.row, err)
		} else if got := strings.SplitN(dump(p), "\n", 3)[2]; got != c.want {
			t.Errorf("%s: got\n%s", c.row, got)
		}
	}
}

func TestErrorsNameTheCellAndTheNearestName(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"LOSSY_FIFO"`, "LOSY_FIFO", `t.csv:1:20: cell C1: unknown medium "LOSY_FIFO"; did you mean "LOSSY-FIFO"?`},
		{";3;", ";many;", `t.csv:1:33: cell D1: the capacity is "many", and must be a whole number from 1 to 100`},
		{";3;", ";0;", `cell D1: the capacity is "0"`},
		{`"PROTOCOL"`, "PROTOKOLL", `t.csv:1:1: cell A1: unknown keyword "PROTOKOLL"; did you mean "PROTOCOL"?`},
		{`"OUT";`, "OUTBOND;", `cell A10: unknown keyword "OUTBOND"; did you mean "OUTBOUND"?`},
		{`",Waiting";`, `",Wating";`, `t.csv:5:16: cell C5: role Shop has no state "Wating"; did you mean "Waiting"?`},
		{`"goods,Done";`, `"god,Done";`, `cell C11: unknown message "god"; did you mean "goods"?`},
		{`"goods,Done";`, `"sned goods goto Done";`, `cell C11: cannot read "sned goods goto Done"; did you mean "send"?`},
		{`"goods,Done";`, `"ignroe";`, `did you mean "ignore"?`},
		{`"goods,Done";`, `"goto";`, `cell C11: cannot read "goto"`},
		{`"goods,Done";`, `"goto Done goto Idle";`, `cell C11: cannot read`},
		{`"IN";"order"`, "IN;ordre", `cell B11: message "ordre" is received but never sent; did you mean "order"?`},
		{`"OUT";"goods"`, "OUT;good", `cell B10: message "good" is sent but never received; did you mean "goods"?`},
		{order, "ROLE;A\nSTATES;;S", "t.csv: the protocol has no transition"},
		{`;;",Done"`, ";;ignore", "cell D10: only an inbound message can be ignored"},
		{`;;",Done"`, ";;Invalid", `cell D10: write "Invalid State" if`},
		{`;;",Done"`, ";;send order", `cell D10: this row sends "goods", so its cell cannot name "order"`},
		{`;;",Done"`, `;;;",Done"`, `cell E10: ",Done" stands under no state`},
		{`"Waiting";"Done*"`, "Idle;Done", `cell D4: role Shop has a second state called "Idle"`},
		{`;;"Idle";"Done*"`, ";Idle;Done", `cell B9: "Idle" stands above the messages`},
		{`"Idle";"Done*"`, "Idle;Invalid;Done", "no transition may leave the state Invalid"},
		{`"Depot"`, "Shop", `cell B8: a second role is called "Shop"`},
		{`"ROLE";"Shop"`, "", "cell A4: a ROLE row must come before the states"},
		{`;;;`, "PROTOCOL;again", "cell A7: a second PROTOCOL row"},
		{`"Depot"`, `"Depot`, "t.csv:8:8: cell B8: a quotation mark is not closed"},
		{order, `"PROTOCOL","` + "\n", "t.csv:1:12: cell B1: a quotation mark is not closed"},
		{";3;", `;"3,000";`, `cell D1: the capacity is "3,000"`},
		{`"goods,Done";`, "#NAME?;", "cell C11: a formula has failed with #NAME?"},
		{`"goods,Done";`, "Invalid state or goto Done;", "cell C11: cannot read"},
		{order, "name,age\nAda,36\n", "t.csv: no state table here"},
		{order, "", "t.csv: no state table here"},
	} {
		_, _, err := Parse("t.csv", []byte(strings.Replace(order, c.from, c.to, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s for %s: got %v, want %s", c.to, c.from, err, c.want)
		}
	}
}

// Each of these could be read by leaving out or guessing something, and so give another verdict.
func TestNothingIsDroppedInSilence(t *testing.T) {
	const header, goods = `"PROTOCOL";"Order";"LOSSY_FIFO";3;"a remark"`, `"IN";"goods";",Invalid";",Done";",Done"`
	for _, c := range []struct{ text, want string }{
		{edit(order, `"IN";"goods"`, ";goods"), "cell A6: the row has transitions but no keyword"},
		{edit(order, goods, goods+"\n;;;goto Invalid"), "cell A7: the row has transitions but no keyword"},
		{edit(order, `"IN";"goods"`, "#REF!;goods"), "cell A6: a formula has failed with #REF!"},
		{edit(order, `"IN";"goods"`, "IN;#N/A"), "cell B6: a formula has failed with #N/A"},
		{edit(order, goods, ";"+goods), "cell B6: the other keywords stand in the column of cell A6"},
		{edit(order, header, ";"+header), "cell B1: the other keywords stand in the column of cell A1"},
		{edit(order, header, "Medium;FIFO"), `cell A1: unknown keyword "Medium"`},
		{edit(order, header, "PROTOCOL,Order,FIFO,3"), "cell A1: this cell holds a whole row"},
		{edit(order, goods, "IN\tgoods\tgoto Invalid"), "cell A6: this cell holds a whole row"},
		{edit(order, `"ROLE";"Depot"`, ";ROLE;Depot"), "cell B8: ROLE must stand in the column"},
		{edit(order, `"ROLE";"Depot"`, "Party;Depot"), `cell A8: unknown keyword "Party"`},
		{edit(order, `"ROLE";"Shop"`, "ROEL;Shop"), `cell A3: unknown keyword "ROEL"; did you mean "ROLE"?`},
		{edit(order, `"ROLE";"Shop"`, "ROLE;Shop;;;;ROLE;Bank"), "cell F3: tables cannot stand side by side"},
		{order + "Rolle;Bank\nZustände;;Auf;Zu*\nEin;Geld;goto Zu", `cell A14: unknown keyword "Ein"`},
		{order + ";;Done;Idle\nIN;order;ignore", "cell A12: the row has transitions but no keyword"},
		{order + "STATES;;Idel;Done\nIN;order;goto Invalid", `cell C12: nothing leads to the state "Idel"; did you mean "Idle"?`},
		{order + ";;\"a note\nIN;order;goto Invalid\n;;5\"", "cell C12: a quotation mark is not closed"},
		{";" + edit(order, "\n"+goods, "\n#12;"+goods, "\n", "\n;"), "cell A6: to make this row a comment, put the # before its keyword"},
		{order + "7;IN;order;;goto Invalid", "cell B12: the other keywords stand in the column of cell A12"},
		{order + "order;goto Invalid", "cell A12: the row has transitions but no keyword"},
		{order + "IN;goto Invalid", `cell B12: "goto Invalid" stands where the message belongs`},
		{order + "IN;order -> Done", `cell B12: "order -> Done" stands where the message belongs`},
		{order + "INN;order;;as before", `cell A12: unknown keyword "INN"; did you mean "IN"?`},
		{order + ";order;;got Invalid", "cell A12: the row has transitions but no keyword"},
		{order + "RECEIVE;order;;Invalid", `cell A12: unknown keyword "RECEIVE"; a row starts with`},
		{order + "IN,ordre,,goto Invalid", "cell A12: this cell holds a whole row"},
		{order + "ROLE;DEPOT\nSTATES;;Idle;Done*\nIN;order;goto Invalid", `cell B12: a second role is called "DEPOT"`},
		{edit(order, "order", "??", "goods", "??"), `cell B5: the name "??" seems to have lost its letters`},
		{order + "IN;order, goods;;goto Invalid", "give each of these messages a row of its own"},
		{order + "IN;goods done;send goods done", `"send goods done" may send "goods" or "goods done"`},
		{edit(order, "Waiting", "Ignore", ",Invalid", "ignore"), "cell C6: a state is called ignore too"},
	} {
		if _, _, err := Parse("t.csv", []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s, for\n%s", err, c.want, c.text)
		}
	}
}

func TestEncodings(t *testing.T) {
	accents := strings.NewReplacer("Waiting", "Réservé", "goods", "Güter")
	for name, e := range map[string]encoding.Encoding{
		"Unicode text": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "windows-1252": charmap.Windows1252, "marked UTF-8": unicode.UTF8BOM,
	} {
		data, err := e.NewEncoder().String(accents.Replace(edit(order, ";", "\t", "\n", "\r\n")))
		if err != nil {
			t.Fatal(err)
		}
		if got := parse(t, "my tables/t.csv", []byte(data)); got != accents.Replace(orderDump) {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"OUT";"goods"`, "OUT;parcel", `cell B10: message "parcel" is sent but never received; did you mean "goods"?`},
		{`"OUT";"goods"`, "OUT;goods2", `cell B10: message "goods2" is sent but never received`},
		{`"IN";"order"`, "OUT;GOODS\nIN;order", `cell B11: "GOODS" is the same message as "goods"`},
		{`"Order";"LOSSY_FIFO"`, "FIFO;", "cell B1: this does not choose the medium"},
		{`"LOSSY_FIFO";3;"a remark"`, ";;fifo", "cell E1: this does not choose the medium"},
		{`;"LOSSY_FIFO";3;"a remark"`, "\nMedium: LOSSY-FIFO", "cell A2: this does not choose the medium"},
		{";3;", ";;3;", "cell E1: this does not set the capacity"},
		{`;3;"a remark"`, "\nCapacity;3", "cell A2: this does not set the capacity"},
		{`"Depot"`, "\xd1\xea\xeb\xe0\xe4", "the file is not UTF-8, and is read as windows-1252"},
		{`"IN";"order"`, "IN;Goods\nIN;order", `cell B11: "Goods" is the same message as "goods"`},
		{`"IN";"order"`, "STATES;;Idle;Done;Spare\nIN;order", `cell E11: nothing leads to the state "Spare"`},
		{`"Idle";"Done*"`, "Idle;Done", "cell B8: role Depot has no final state"},
		{`"Idle";"Done*"`, "Idle*;Done*", "cell C9: the star is dropped"},
		{`;;",Done"`, ";;goods,Done", "cell D10: this cell waits to receive goods"},
	} {
		_, warnings, err := Parse("t.csv", []byte(strings.Replace(order, c.from, c.to, 1)))
		if err != nil || len(warnings) != 1 || !strings.Contains(warnings.Error(), c.want) {
			t.Errorf("with %s for %s: got %v and %v, want %s", c.to, c.from, err, warnings, c.want)
		}
	}
}
