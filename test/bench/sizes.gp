# Time and peak memory on the obstacle against its size. sizes.dat has one titled block for each solver.
set terminal svg size 900,380 font "sans,13" background "white"
set output "sizes.svg"
set multiplot layout 1,2
set logscale xy
set grid
set key top left Left reverse
set xlabel "unknowns"
set xrange [3e3:1.5e6]
set format x "10^{%L}"
set style data linespoints
set for [i=1:4] linetype i linewidth 2 pointtype 2 * i + 3 pointsize 0.6 \
    linecolor rgb word("#0072b2 #d55e00 #cc79a7 #009e73", i)

set ylabel "time (s)"
plot for [i=0:3] "sizes.dat" index i using 1:2 title columnheader(1)
set ylabel "peak memory (MB)"
unset key
plot for [i=0:3] "sizes.dat" index i using 1:3 title columnheader(1)
unset multiplot
