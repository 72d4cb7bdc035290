\* Source Pyomo model name=unknown *\

max 
o:
+100 ONE_VAR_CONSTANT
+8 x(1)
+5 x(2)
+1 w
-2 b

s.t.

r_l_c_:
+1 x(1)
+1 x(2)
>= 0

r_u_c_:
+1 x(1)
+1 x(2)
<= 6

c_u_d_:
+9 x(1)
+5 x(2)
<= 45

c_u_e_:
+1 w
-2.5 b
<= 0

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(1) <= +inf
   0 <= x(2) <= +inf
   0 <= w <= +inf
   0 <= b <= 1
general
  x(1)
  x(2)
binary
  b
end
