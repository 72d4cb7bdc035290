* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  o
 G  r_l_c_
 L  r_u_c_
 L  c_u_d_
 L  c_u_e_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(1) o 8
     x(1) r_l_c_ 1
     x(1) r_u_c_ 1
     x(1) c_u_d_ 9
     x(2) o 5
     x(2) r_l_c_ 1
     x(2) r_u_c_ 1
     x(2) c_u_d_ 5
     w o 1
     w c_u_e_ 1
     b o -2
     b c_u_e_ -2.5
     ONE_VAR_CONSTANT o 100
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS r_l_c_ 0
     RHS r_u_c_ 6
     RHS c_u_d_ 45
     RHS c_u_e_ 0
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LI BOUND x(1) 0
 UI BOUND x(1) 10E20
 LI BOUND x(2) 0
 UI BOUND x(2) 10E20
 LO BOUND w 0
 BV BOUND b
ENDATA
