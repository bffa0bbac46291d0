//go:build !unix

package cli

func injectFaults() {}
