package rules

// CompileSmall is Compile for a fuzzer, whose time should not go to unfolding.
func CompileSmall(file, text string) (*Model, error) { return compile(file, text, nil, maxWork/200) }
