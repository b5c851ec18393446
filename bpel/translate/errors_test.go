package translate_test

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestMisplacedLabels(t *testing.T) {
	const opened = "commit pay Client Shop; receive Client pay money\n"
	for _, c := range []struct{ process, want string }{
		{opened + "invoke Shop credit money\nfulfil pay", `3:20: no message to Shop, the creditor of "pay", follows this fulfillment-label; put it before`},
		{opened + "fulfil pay\ninvoke Bank credit money", `2:20: no message to Shop, the creditor of "pay", follows this fulfillment-label; the next message goes to Bank`},
		{opened + "fulfil pay; exit; invoke Shop credit money", `2:20: no message to Shop`},
		{opened + "flow\n\tbranch\n\t\twait\n\t\tfulfil pay\n\tbranch\n\t\tinvoke Shop credit money", `5:20: no message to Shop`},
		{"flow\n\tbranch\n\t\twait\n\t\tend\n\tbranch\n\t\twait", `4:20: this end-label is not in the branch in which the verified part starts`},
	} {
		if _, err := bpeltest.Translate(c.process, ""); err == nil || !strings.HasPrefix(err.Error(), "test.bpel:"+c.want) {
			t.Errorf("%s\n got %v\nwant %s", c.process, err, c.want)
		}
	}
}
