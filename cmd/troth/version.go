package main

import "runtime/debug"

// version is set for a release, with -ldflags "-X main.version=v1.2.3".
var version string

// programVersion falls back on the version that the Go command has recorded,
// which in a checkout names the commit.
func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
