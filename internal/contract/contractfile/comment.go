package contractfile

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// CommentsAbove returns the text of the XML comments directly above the elements of a
// process, by the position of the element. A comment above an extensionActivity also
// belongs to the element inside it. So the label here has the text "The client pays.":
//
//	<invoke name="Bill"/> <!-- not this comment, which is about the invoke -->
//	<!-- The client pays. -->
//	<extensionActivity><t:commitment-label .../></extensionActivity>
//
// Directives for Troth and commented-out XML are not text.
func CommentsAbove(document *xmldoc.Document) map[source.Pos]string {
	firstTags := map[int]source.Pos{} // the first tag on each line
	for e := range document.Root.Preorder() {
		for _, tag := range []source.Pos{e.Pos, e.End} {
			if first, seen := firstTags[tag.Line]; !seen || tag.Column < first.Column {
				firstTags[tag.Line] = tag
			}
		}
	}
	texts := map[source.Pos]string{}
	var next *xmldoc.Element
	var words []string // of the comments that were passed, on the way up from next
	top := 0           // the first line of those comments
	for _, comment := range slices.Backward(document.Comments) {
		if comment.Next == nil {
			continue
		} else if comment.Next != next {
			next, words, top = comment.Next, nil, comment.Next.Pos.Line
		}
		last := comment.Pos.Line + strings.Count(comment.Text, "\n")
		tag, shared := firstTags[comment.Pos.Line]
		if trailing := shared && tag.Column < comment.Pos.Column && last < next.Pos.Line; trailing || last < top-1 {
			continue
		}
		if top = comment.Pos.Line; isDirective(&line{rest: comment.Text}) || strings.Contains(comment.Text, "</") || strings.Contains(comment.Text, "/>") {
			continue
		}
		words = append(strings.Fields(comment.Text), words...)
		texts[next.Pos] = strings.Join(words, " ")
	}
	for e := range document.Root.Preorder() {
		if e.Local == "extensionActivity" && len(e.Children) > 0 {
			if label := e.Children[len(e.Children)-1].Pos; texts[label] == "" {
				texts[label] = texts[e.Pos]
			}
		}
	}
	return texts
}
