# Reads $MODEL and meshes it to $DEFLECTION, and prints the nanoseconds that took and the triangles.
pload MODELING XSDRAW
set start [clock microseconds]
if {[string match -nocase *.ig*s $env(MODEL)]} {
    igesread $env(MODEL) model *
} else {
    testreadstep $env(MODEL) model
}
incmesh model $env(DEFLECTION)
set elapsed [expr {1000 * ([clock microseconds] - $start)}]
regexp {(\d+) triangles} [trinfo model] -> triangles
puts "FIGURES $elapsed $triangles"
