package net

import "strings"

// display is the path as a user knows it, for messages and traces. It has none of the marks
// by which String tells apart the copies of a variable, registers and unknown steps.
//
//	String                                    display
//	order#2/item                              $order/item
//	order/~descendant-or-self::node()/id      $order//id
//	pay_fault_data/code                       the fault's data/code
//	#bank_pay_data1/amount                    the value/amount
func (p AccessPath) display() string {
	var text strings.Builder
	switch {
	case p.IsRegister():
		text.WriteString("the value")
	case p.get().faultData:
		text.WriteString("the fault's data")
	default:
		text.WriteString("$" + p.Name())
	}
	for _, step := range p.Steps() {
		if text.WriteString("/"); step.Kind != UnknownStep {
			text.WriteString(step.String())
		} else if step.xpath != "descendant-or-self::node()" {
			text.WriteString(step.xpath)
		}
	}
	return text.String()
}
