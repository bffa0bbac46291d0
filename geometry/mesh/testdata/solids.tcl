# Writes awkward solids into the working folder with Open CASCADE's occt-draw, and lists each file with
# the solid's area and volume in expected.txt. Each script in the dictionary "solids" builds the shape r.

pload MODELING XSDRAW

proc turn {shape x y z degrees} { uplevel 1 [list trotate $shape 0 0 0 $x $y $z $degrees] }
proc rod {name radius length x y z dx dy dz} {
    uplevel 1 "plane axis $x $y $z $dx $dy $dz; pcylinder $name axis $radius $length"
}
proc ring {name x y z radius} {
    uplevel 1 "circle curve $x $y $z $radius; mkedge edge curve; wire $name edge"
}
proc roundAll {result shape radius} {
    set arguments {}
    foreach edge [uplevel 1 [list explode $shape e]] { lappend arguments $radius $edge }
    uplevel 1 blend $result $shape {*}$arguments
}

set solids {
    ball { psphere r 10 }
    ball-with-small-flat { psphere a 10; box b 9.99 -5 -5 9 10 10; bcut r a b }
    ball-cut-through-poles { psphere a 10; box b -20 0 -20 40 20 40; turn b 0 0 1 37; bcut r a b }
    ball-cut-through-one-pole { psphere a 10; box b -30 -30 0 60 60 30; turn b 1 1 0 35; ttranslate b 0 0 10; bcut r a b }
    ball-cut-near-pole { psphere a 10; box b -20 0.01 -20 40 20 40; bcut r a b }
    ball-cut-aslant { psphere a 10; box b -20 -20 3 40 40 20; turn b 1 2 0 50; bcut r a b }
    ball-wedge { psphere r 10 300 }
    ball-without-octant { psphere a 10; box b 20 20 20; turn b 0 0 1 -45; bcut r a b }
    ball-drilled-on-seam { psphere a 10; rod b 3 40 -20 0 0 1 0 0; bcut r a b }
    ball-drilled-thrice { psphere a 10; rod b 3 40 -20 0 0 1 0 0; bcut a a b; rod b 3 40 0 -20 0 0 1 0; bcut a a b; rod b 3 40 0 0 -20 0 0 1; bcut r a b }
    viviani { psphere a 10; rod b 5 40 0 5 -20 0 0 1; bcut r a b }
    two-balls { psphere a 10; psphere b 7; turn b 1 1 1 70; ttranslate b 8 3 5; bfuse r a b }
    hollow-ball { psphere a 10; psphere b 8; bcut r a b }
    die { box a -7 -7 -7 14 14 14; psphere b 10; turn b 1 2 3 25; bcommon r a b }
    torus { ptorus r 10 3 }
    thin-torus { ptorus r 30 1.5 }
    torus-sector { ptorus r 10 3 200 }
    torus-halved { ptorus a 10 3; box b -20 -20 1 40 40 20; bcut r a b }
    torus-cut-aslant { ptorus a 10 3; box b -20 -20 0 40 40 20; turn b 1 0.3 0 10; bcut r a b }
    torus-cut-steeply { ptorus a 10 3; box b -20 -20 0 40 40 20; turn b 1 0.3 0 19; bcut r a b }
    torus-nicked-on-seams { ptorus a 10 3; psphere b 2; ttranslate b 13 0 0; bcut r a b }
    torus-drilled { ptorus a 10 3; rod b 1.5 40 -20 0 0 1 0 0; bcut r a b }
    torus-notched { ptorus a 10 3; box b -20 -2 -5 20 4 10; bcut r a b }
    linked-tori { ptorus a 10 3; ptorus b 10 3; turn b 1 0 0 90; ttranslate b 5 0 0; bfuse r a b }
    horn-torus { ptorus r 5 5 }
    apple {
        circle c 3 0 0 0 -1 0 1 0 0 5; trim c c -2.214297435588181 2.214297435588181; mkedge e c
        polyline w 0 0 4 0 0 -4; explode w e; wire w e w_1; mkplane f w; revol r f 0 0 0 0 0 1 360
    }
    lemon { circle c -3 0 0 0 -1 0 1 0 0 5; trim c c -0.9272952180016123 0.9272952180016123; mkedge e c; revol s e 0 0 0 0 0 1 360; shape h Sh; add s h; ssolid h r }
    cone { pcone r 10 0 20 }
    needle { pcone r 2 0.01 40 }
    cone-sector { pcone r 0 10 6 250 }
    cone-cut-through-apex { pcone a 10 0 20; box b -20 0 -5 40 20 40; turn b 0 0 1 100; bcut r a b }
    cone-cut-aslant { pcone a 10 0 20; box b -30 -30 -30 60 60 30; turn b 1 1 0 25; ttranslate b 0 0 8; bcut r a b }
    cone-drilled { pcone a 10 0 20; rod b 2 40 -20 0 10 1 0 0; bcut r a b }
    cylinder-cut-aslant { pcylinder a 5 30; box b -30 -30 0 60 60 60; turn b 1 1 0 55; ttranslate b 0 0 18; bcut r a b }
    cylinder-drilled { pcylinder a 5 30; rod b 3 40 -20 0 10 1 0 0; bcut a a b; rod b 1 40 1 -20 22 0 1 0.1; bcut r a b }
    steinmetz { rod a 5 40 -20 0 0 1 0 0; rod b 5 40 0 -20 0 0 1 0; bcommon r a b }
    tee { rod a 5 40 -20 0 0 1 0 0; pcylinder b 5 20; bfuse r a b }
    filleted-tee { rod a 6 40 -20 0 0 1 0 0; pcylinder b 3 20; bfuse a a b; explode a so; explode a_1 e; blend r a_1 1.5 a_1_4 }
    tangent-bore { pcylinder a 10 5; rod b 4 20 3.6 4.8 -5 0 0 1; bcut r a b }
    nearly-tangent-bore { pcylinder a 10 5; rod b 9 20 0.5994 0.7992 -5 0 0 1; bcut r a b }
    pinhole-at-rim { pcylinder a 50 5; rod b 0.02 20 37.4 33.13 -5 0 0 1; bcut r a b }
    tangent-holes { box a -10 -10 0 20 20 3; rod b 3 9 -1.8 -2.4 -3 0 0 1; bcut a a b; rod b 3 9 1.8 2.4 -3 0 0 1; bcut r a b }
    thin-tube { pcylinder a 20 30; pcylinder b 19.95 30; turn b 0 0 1 11; bcut r a b }
    rounded-box { box a 30 20 10; roundAll r a 2 }
    rounded-wedge { wedge a 30 20 15 8; roundAll r a 1.5 }
    rounded-puck { pcylinder a 10 6; explode a e; blend r a 2.5 a_1 2.5 a_3 }
    varied-fillet { box a 30 20 10; explode a e; mkevol r a; updatevol a_1 0 1 1 6; updatevol a_2 0 2 1 3; buildevol }
    loft { ring a 0 0 0 8; polyline b 5 5 10 -5 5 10 -5 -5 10 5 -5 10 5 5 10; ring c 3 1 20 4; thrusections r 1 0 a b c }
    twisted-loft { polyline a 5 5 0 -5 5 0 -5 -5 0 5 -5 0 5 5 0; tcopy a b; turn b 0 0 1 40; ttranslate b 0 0 15; thrusections r 1 1 a b }
    loft-to-point { ring a 0 0 0 8; ring b 1 0 8 9; vertex c 0 2 18; thrusections r 1 0 a b c }
    bent-pipe { beziercurve c 4 0 0 0 0 0 20 20 0 10 20 15 30; mkedge e c; wire w e; ring p 0 0 0 2; mkplane f p; pipe r w f }
    spring {
        set points [open helix.txt w]; puts $points "49 3d"
        for {set i 0} {$i <= 48} {incr i} { puts $points "[expr 8*cos($i*0.3927)] [expr 8*sin($i*0.3927)] [expr $i*0.25]" }
        close $points; interpol c helix.txt; mkedge e c; wire w e
        circle k 8 0 0 0 8 0.64 1.5; mkedge e k; wire p e; mksweep w; setsweep -CF; addsweep p; buildsweep r -S
    }
    vase { beziercurve c 5 0 0 0 14 0 0 2 0 10 9 0 18 0 0 20; mkedge e c; revol s e 0 0 0 0 0 1 360; shape h Sh; add s h; ssolid h r }
    teardrop { beziercurve c 5 0 0 0 20 10 0 30 0 0 20 -10 0 0 0 0; mkedge e c; wire w e; mkplane f w; prism a f 1 2 12; rod b 2 60 -20 1 6 1 0 0; bcut r a b }
    creased-prism { bsplinecurve c 1 6 0 2 1 1 2 1 3 1 4 1 5 2 0 0 0 1 10 0 0 1 12 6 0 1 5 3 0 1 0 9 0 1 0 0 0 1; mkedge e c; wire w e; mkplane f w; prism a f 0 0 9; rod b 2 60 -20 3 4 1 0 0; bcut r a b }
    ellipsoid { psphere a 10; scalexyz b a 1 0.6 0.3; rod c 2 60 -30 0 0 1 0 0; bcut r b c }
    far-away { pcylinder a 5 10; psphere b 6; bfuse r a b; turn r 1 2 3 40; ttranslate r 40000 -90000 20000 }
    tiny { pcylinder a 5 10; ptorus b 5 2; bfuse r a b; tscale r 0 0 0 0.01 }
}

proc mass {properties} { regexp {Mass\s*:\s*(\S+)} $properties -> value; return $value }

set list [open expected.txt w]
param write.surfacecurve.mode 0
dict for {name script} $solids {
    eval $script
    set figures "[mass [sprops r 1e-6]] [mass [vprops r 1e-6]]"
    # Open CASCADE integrates across creases badly. Splitting the faces there changes no figure.
    if {$name eq "creased-prism"} { DT_ShapeDivide n r; set figures "[mass [sprops n 1e-6]] [mass [vprops n 1e-6]]" }
    stepwrite a r $name.step
    # As splines on loose faces, which have to be sewn.
    nurbsconvert n r
    brepiges n $name.igs
    puts $list "$name.step $figures\n$name.igs $figures"
}
close $list
