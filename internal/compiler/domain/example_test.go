package domain_test

import (
	"fmt"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func ExampleClasses_Partition() {
	compare := func(op xpath.Op, n float64) domain.Test { return domain.Test{Kind: domain.Numeric, Op: op, Number: n} }
	for _, v := range (domain.Classes{}).Partition([]domain.Test{compare(xpath.Gt, 10), compare(xpath.Eq, 10)}, domain.Any("integer")) {
		fmt.Println(v.Name(), v.Decide(compare(xpath.Gt, 10)) == domain.True, v.Decide(compare(xpath.Gt, 20)) == domain.Undecided)
	}
	// Output:
	// 9 false false
	// 10 false false
	// 11 true true
}
