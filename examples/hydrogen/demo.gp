# The figures that need both runs of `make demo`, which starts this in the tight run's folder.
set encoding utf8
set datafile separator comma
set grid
set format x '%.8g'
iterations = "plot 'history.csv' using (column('time_years') / 1e3):'iterations' \
                       with linespoints pt 7 ps 0.4 lc '#2166ac' title 'tolerance 1e-10', \
                   'loose/history.csv' using (column('time_years') / 1e3):'iterations' \
                       with linespoints pt 7 ps 0.4 lc '#d6301d' title 'tolerance 1e-5'"

# The paper's last figure.
set terminal pngcairo size 900,450 noenhanced font 'sans,11'
set output 'convergence.png'
set title 'Newton-min: five more digits cost about one more iteration'
set xlabel 'Time (thousands of years)'
set ylabel 'Iterations per step'
set yrange [0:10]
eval iterations

# The whole result in one picture.
set terminal pngcairo size 1100,720 noenhanced font 'sans,11'
set output 'paper.png'
set multiplot layout 2,2
set lmargin 9
set rmargin 3
profile(i) = sprintf('profile-%04d.csv', i)
array kiloyears[18]
do for [i = 1:|kiloyears|] {
    stats [*:*][*:*] profile(i) using 'time_years' nooutput
    kiloyears[i] = sprintf('%.0f,000 years', STATS_max / 1e3)
}
set xlabel 'Distance from the inlet (m)'
set ylabel 'Gas saturation (%)'
set xrange [0:200]
set yrange [0:1.8]
set key samplen 2 font ',10'
unset colorbox
set cbrange [0:1]
set palette defined (0 '#fdae61', 0.5 '#d6301d', 1 '#49006a')

set title 'Gas appears while hydrogen is injected'
array during[5] = [3, 4, 5, 7, 9]
plot for [i = 1:5] profile(during[i]) using 'x':(100 * column('gas_saturation')) \
    with lines lw 2.5 lc palette frac (i - 1) / 4. title kiloyears[during[i]]

set title 'and vanishes once injection stops'
array after[5] = [10, 12, 15, 17, 18]
plot for [i = 1:5] profile(after[i]) using 'x':(100 * column('gas_saturation')) \
    with lines lw 2.5 lc palette frac (5 - i) / 4. title kiloyears[after[i]]

set title 'Pressures at the inlet'
set xlabel 'Time (thousands of years)'
set ylabel 'Pressure (MPa)'
set xrange [0:1000]
set yrange [0.7:1.5]
plot 'history.csv' using (column('time_years') / 1e3):(column('gas_cells') > 0 ? column('inlet_gas_pressure') / 1e6 : NaN) \
         with lines lw 2.5 lc '#d6301d' title 'gas', \
     '' using (column('time_years') / 1e3):(column('inlet_liquid_pressure') / 1e6) \
         with lines lw 2.5 lc '#2166ac' title 'liquid'

set title 'Five more digits cost about one more iteration'
set ylabel 'Newton-min iterations per step'
set yrange [0:10]
eval iterations
unset multiplot
