package crash

import (
	"regexp"
	"testing"
)

func TestPanicInAWorkerReachesTheCaller(t *testing.T) {
	err := Catch(func() error {
		var workers Group
		for i := range 3 {
			workers.Go(func() { _ = make([]int, 2)[i] })
		}
		workers.Wait()
		return nil
	})
	want := regexp.MustCompile(`^internal error: runtime error: index out of range \[2\] with length 2 \(at crash/crash_test.go:12\)$`)
	if err == nil || !want.MatchString(err.Error()) {
		t.Errorf("got %v", err)
	}
}
