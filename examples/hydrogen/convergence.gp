# The paper's last figure. `make demo` runs this in the folder of the tight run, which holds the loose one.
set terminal pngcairo size 900,450 noenhanced font 'sans,11'
set output 'convergence.png'
set datafile separator comma
set grid
set title 'Newton-min: five more digits cost about one more iteration'
set xlabel 'Time (years)'
set ylabel 'Iterations per step'
set format x '%.8g'
set rmargin 6
set yrange [0:*]
set offsets 0, 0, 1, 0
plot 'history.csv' using 'time_years':'iterations' \
         with linespoints pt 7 ps 0.5 lc '#2166ac' title 'tolerance 1e-10', \
     'loose/history.csv' using 'time_years':'iterations' \
         with linespoints pt 7 ps 0.5 lc '#d6301d' title 'tolerance 1e-5'
