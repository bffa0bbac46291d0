// Command mubasis-plugin is the plugin alone, for hosts to load.
package main

import "github.com/mubasis/mubasis/plugin/server"

func main() { server.Main() }
