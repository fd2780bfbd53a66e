% Expressions whose meaning is checked against Octave, one a line; \n stands for a line break.
% After changing this file, run `node test/engine/expression/record-octave.js`.
% A line of the form `name = value` defines a name for all the lines below it.
a = 2
b = 3
k = 0.5
r = [1 -2 3 4]
c = [4; 0.5; -6]
A = [1 2 3; 4 5 6]
S = [0 2 1; 1 0.5 -1; 3 1 4]
P = [4 1; 2 3]
E = []
f = @(x) x.^2 + a
g = @(x, y) x*y - b
h = @() 7
twice = @(f, x) f(f(x))
adder = @(n) @(x) x + n
ramp = @(z) [0; z(1:end-1)] - z
1e3
1d3
1D-3
1E+2
.5
1.
1.e2
007
1.*a
1./r
2.^r
1.'
3.\r
1..*2
-2^2
2^-1
2^+2
-a^b
-a'
2^3^2
2^-2^2
2^-a*b
a^b'
P^2'
P'^2
r.^2'
r.^r'
2^-r(1)
~0 + 1
~a == b
!a
a != b
- - a
a - -b
a+-b
a*-b
a/b*a
a/b/a
a\b*a
a-b-a
1/2*a
1:3+1
1:2:2*4
-1:1
1:3'
(1:3)'
1:3 == 1:3
1 < 2 < 3
3 > 2 > 1
1 | 0 & 0
0 && nothing
1 || nothing
1 && 0 || 1
a >= 2 & b <= 2
r''
r.'
r'*r
r*r'
r'.*r
a'*b'
[1 -2]
[1 - 2]
[1-2]
[1- 2]
[1 , -2]
[1 - 2 -3]
[1 +2]
[1 + 2]
[a -b]
[a - b]
[a -b + a]
[a * -b]
[a *b]
[a* b]
[a .* b]
[a .^b]
[a ^ -b]
[a ^ - b]
[a' b']
[a', b']
[a'*b' a]
[a' -b']
[a.' b.']
[c' c']
[a (b)]
[a (b) -(a)]
[r(1) (2)]
[r(1 ) r( 2)]
[r(1 + 1) r(3 -1)]
[(a -b)]
[(a -b) -a]
[f(2) -f(3)]
[g(2, -3) g(2 ,3)]
[1 .5]
[1. 5]
[1 .5 .25]
[1e-3 -1e+3]
[a ~b]
[a ~= b]
[a == b a < b]
[a ==b]
[1:3 5]
[1 : 3]
[1 :3]
[1: 3]
[1:2 -3]
[3:-1:1]
[3 : -1 : 1]
[-a -b; +a +b]
[- a - b]
[1,2,]
[1 2;]
[;1 2]
[1 2;;3 4]
[1 2\n3 4]
[\n1 2\n\n3 4\n]
[1 2;\n3 4]
[1, 2,\n3, 4]
[1 2 ...\n3 4]
[1 2 ... the rest\n3 4]
[1 ...\n-2]
[1 - ...\n2]
[1 2 % first\n3 4 % second\n]
[1 2 % it's [odd\n3 4]
[1 2\n% note\n3 4]
[1 2 # first\n3 4]
[1 2\n%{\n5 6\n%}\n3 4]
[g(1,\n2) 3]
1 + ...\n2
1 + 2 % three
(1 +\n2)
[A; r(1:3)]
[A, [7; 8]]
[A [7; 8]; r]
[P, zeros(2); eye(2), -P]
[[1 2] [3 4]; [5 6] [7 8]]
[[1; 2] [3; 4]]
[[a b] [b a]]
[[1 2] 3]
[]
[E E]
[E; E]
[E, 1]
[E; r]
[A, E]
[zeros(1,0), 1]
[zeros(1,0); r]
[zeros(0,1), c]
[zeros(0,3); A]
[zeros(2,0), A]
[zeros(1,0); zeros(1,0)]
[zeros(0,3), zeros(0,2)]
[1 2; 3]
[r; c]
[r, c]
[zeros(0,3); r]
[1 2
(1 + 2
1 + 
1 2
a b
2a
r(1
1:0
5:-1:1
5:1
1:0:3
0:0.1:0.3
0:0.1:1
0:0.3:1
1:-0.25:0
0.1:0.1:0.7
-0.3:0.1:0.3
1.5:4
1:2.9
1:1
0:1e-3:0.005
1.8:0.05:1.9
1:E
r(2)
r(end)
r(end-1)
r(2:end)
r(end:-1:1)
r(1:2:end)
r(end/2)
r([1 end])
r([1 end-1])
r([end -1+2])
r([1; 2])
r([1 2; 3 4])
r(:)
r(:)'
r(1, 2)
r(1, :)
r(:, 2)
r(1, end, 1)
r()
r([])
r(1:0)
r(zeros(0, 3))
r(min(end, 7))
r(f(end) - 16)
r(r(end))
r(c(end) + end + 4)
c([1 2])
c(2:end)
c(1:0)
c([1 1; 2 3])
c(:, [1 1])
a([1 1 1])
a([1; 1])
a(1, 1)
a(:)
A(2)
A(end)
A(:)
A(2:4)
A([2; 4])
A([1 2; 5 6])
A(2, :)
A(:, end)
A(end, end)
A(:, :)
A(:, [3 1])
A([2 1], 2:end)
A([1 2; 2 1], 1)
A([], :)
A(:, [])
A(:, :, 1)
A(end, 1)'
A'(2, :)
(A + 1)(2)
f(r)(2)
[1 2 3](2)
r(r > 0)
c(c > 0)
r(r' > 0)
c(c' > 0)
A(A > 2)
A(A' > 2)
A((1:6) > 2)
A(:, [1 0 1] == 1)
A([false true], :)
r([true false true])
r(logical([1 0 1 0 0]))
r(logical([1 0 1 0 1]))
r(true)
r(false)
a(false)
r(r > 9)
A(A > 9)
r(~(r > 0))
r([r(1:2) > 0, true])
r([true 1])
r((r > 0) + 1)
r(+true)
r(circshift(r > 0, 1))
r(repmat(true, 1, 3))
r(fliplr(r > 0))
S(eye(3) == 1)
S(triu(true(3)))
S(reshape(S > 0, 1, 9))
r(max(r > 0, 1))
r(0)
r(5)
r(1.5)
r(-1)
A(3, 1)
A(1, 4)
A(1, 1, 2)
r + c
c - r
A .* [1 2 3]
A ./ [1; 2]
[1; 2] .^ [1 2 3]
A + 1
A > [1 5 3]
A + r
A .* A'
E + 1
E + E
zeros(0, 3) + [1 2 3]
zeros(2, 0) * zeros(0, 3)
E + r
A * c
A' * A
A * A
a * A
A / a
a \ A
a ./ A
a / A
S \ c
c' / S
S \ S'
P / P'
A' \ c
A \ [1; 2]
c \ c
r / r
1 / r(1)
[1 2; 2 4; 3 6] \ c
S \ r
P^0
P^1
P^2
P^5
P^-1
P^-2
S^3
A^2
r^2
(-8)^2
(-2)^-3
0^0
r.^0
k^k
1^Inf
1/0
-1/0
1/Inf
f(3)
f(r)
g(A, c)
h()
twice(f, 1)
twice(@(t) 2*t, r)
twice(@sin, 1)
adder(2)(3)
ramp(c)
(@(a) a + b)(10)
(@(pi) 2*pi)(1)
(@(~, y) y)(1, 2)
f(1, 2)
g(1)
pi
2*pi
e^2
eps
[Inf -inf]
Inf(1, 2)
true
false(2)
sin(A)
cos(r)
tan(c)
sec(r)
csc(r)
cot(r)
asin(r/5)
acos(r/5)
atan(r)
atan2(r, c)
atan2(0, -1)
atan2(0, 0)
sinh(r)
cosh(r)
tanh(r)
sech(r)
asinh(r)
acosh(A)
atanh(r/5)
sind([0 30 90 180 270])
cosd([0 60 90 180 -90])
tand([0 45])
exp(r)
log(A)
log(0)
log10([1 10 1000 2])
log2([1 8 3])
sqrt(A)
abs(r)
hypot(r, c)
hypot(3e200, 4e200)
power(r, 2)
deg2rad([90 45])
rad2deg(r)
double(r > 0)
sin(E)
sin()
sin(1, 2)
floor([-1.5 -0.5 0.5 1.5])
ceil([-1.5 -0.5 0.5 1.5])
round([-2.5 -0.5 0.5 1.5 2.5 0.49999999999999994])
fix([-1.5 1.5])
sign([-2 0 3])
mod(r, 3)
mod(r, -3)
mod(r, 0)
mod(5.5, 2)
mod(0.3, 0.1)
mod(r, c)
rem(r, 3)
rem(-5.5, 2)
sum(r)
sum(c)
sum(A)
sum(A, 1)
sum(A, 2)
sum(A, 3)
sum(r, 1)
sum(c, 2)
sum(a)
sum(E)
sum(E, 2)
sum(zeros(0, 3))
sum(zeros(3, 0))
sum(zeros(1, 0))
sum(r > 0)
sum(A, 0)
prod(r)
prod(A)
prod(A, 2)
prod(E)
mean(r)
mean(A)
mean(A, 2)
mean(r, 1)
cumsum(r)
cumsum(c)
cumsum(A)
cumsum(A, 2)
cumsum(r, 1)
cumsum(E)
cumprod(A, 2)
diff(r)
diff(c)
diff(A)
diff(r, 2)
diff(A, 1, 2)
diff(A, 2, 2)
diff(S, 2)
diff(a)
diff(E)
diff(eye(4))
min(r)
max(c)
min(S)
max(S)
max(S, [], 1)
max(S, [], 2)
min(r, [], 1)
max(r, 0)
min(2, A)
max(r, c)
max(max(S))
max(E)
max(E, 1)
max(zeros(0, 3))
max(zeros(1, 0))
min(r, Inf)
any(r > 3)
all(A > 1)
any(A > 5, 2)
all(E)
norm(r)
norm(c, 1)
norm(r, 2)
norm(r, 3)
norm(r, Inf)
norm(r, -Inf)
norm(r, 'inf')
norm(-a)
norm(A)
norm(A')
norm(S)
norm(S, 1)
norm(S, inf)
norm(A, 'fro')
norm(A, "fro")
[norm(A, 'fro') 1]
norm(E)
norm(0*S)
trace(S)
trace(a)
dot(r, r)
dot(c, [1 2 3])
dot(A, A)
dot(A, A, 2)
dot(r, c)
cross(c, [1; 2; 3])
cross(c', [1 2 3])
cross(c, [1 2 3])
cross(c', [1; 2; 3])
cross(A, A + 1)
cross(S, S')
cross(S, S', 2)
cross(r, r)
inv(a)
inv(P)
inv(S)
inv([0 1; 1 0]*a)
inv(diag(c))
inv(blkdiag(P, S))
inv([1e-9 1; 0 1e9]*a)
inv(E)
inv(A)
pinv(A)
pinv(c)
det(P)
det(S)
det(E)
det(eye(9) + 1)
expm([0 1; -2 -3]*0.1)
zeros(2)
zeros(2, 3)
zeros([2 3])
zeros(size(A))
zeros(0, 3)
zeros(-1, 2)
zeros(2, 3, 1)
zeros
ones(3, 1)
ones(1.5)
eye(3)
eye(2, 3)
eye(size(A))
eye(0)
diag(r)
diag(c, 1)
diag(c, -2)
diag(S)
diag(S, 1)
diag(S, -1)
diag(A)
diag(A, 2)
diag(A, 5)
diag(a)
diag(a, 1)
diag(E)
diag(diag(S))
blkdiag(P, a, r)
blkdiag(P, E, c)
blkdiag(a, zeros(0, 2), b)
horzcat(r, 1)
vertcat(r, r)
kron(P, A)
kron(r, c)
kron(eye(2), P, [1 2])
repmat(r, 2)
repmat(c, 2, 3)
repmat(P, [1 2])
repmat(a, 0, 2)
reshape(A, 3, 2)
reshape(A, [1 6])
reshape(A, [], 1)
reshape(A, 3, [])
reshape(1:4, 2, 2)'
reshape(A, 4, [])
reshape(A, 2, 2)
circshift(r, 1)
circshift(r, -1)
circshift(r, 9)
circshift(c, 1)
circshift(S, 1)
circshift(S, -1, 2)
circshift(S, [1 -1])
circshift(r, 1, 1)
circshift(r, [0 1])
circshift(E, 1)
linspace(0, 1, 5)
linspace(a, b, 4)
linspace(1, -1, 3)
linspace(a, b, 2)
linspace(a, b, 1)
size(linspace(0, 1))
logspace(0, 2, 3)
transpose(A)
flip(r)
flip(A, 2)
flipud(A)
fliplr(A)
toeplitz(r)
toeplitz(c, [4 7 8 9])
toeplitz([2 -1 zeros(1, 2)])
toeplitz(P)
triu(S)
triu(S, 1)
triu(A, -1)
tril(S)
tril(S, -1)
tril(A, 1)
find(r > 0)
find(A > 2)
find(0)
size(A)
size(A, 1)
size(A, 2)
size(A, 3)
size(E)
size(A')(1)
numel(A)
length(A)
length(c)
length(zeros(0, 3))
isempty(E)
nothing
