\* tables *\
Maximize
OBJ: - 2 b + w + 8 x + 5 y
Subject To
_C1: - 2.5 b + w <= 0
labour: x + y <= 6
wood: 9 x + 5 y <= 45
Bounds
 0 <= x
 0 <= y
Generals
x
y
Binaries
b
End
