// Command mubasis computes μ-bases, implicit equations, meshes and drawings of rational surfaces.
// It is a host of the mubasis plugin, and by default that plugin too.
package main

import "github.com/mubasis/mubasis/host/internal/cli"

func main() { cli.Main() }
