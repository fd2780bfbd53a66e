% Times the H2 value and gradient of problem.json in Octave. Prints milliseconds, value and gradient.
pkg load control

if ~exist('problem.json', 'file')
  printf('Octave %s with control %s\n', version(), ver('control').Version);
  exit();
end

function [value, gradient] = solve(p)
  [P, ~, G] = dare(p.A, p.B, p.Q, p.R);
  Ac = p.A - p.B * G;
  byA = 2 * P * Ac * dlyap(Ac, p.W);
  value = sum(sum(P .* p.W));
  entries = sub2ind(size(byA), p.slopes(:, 2) + 1, p.slopes(:, 3) + 1);
  gradient = accumarray(p.slopes(:, 1) + 1, byA(entries) .* p.slopes(:, 4));
end

problem = jsondecode(fileread('problem.json'));
now = merge(problem.cpu, {@cputime}, {@time}){1};
[value, gradient] = solve(problem);
times = [];
while numel(times) < problem.samples || sum(times) < problem.seconds
  start = now();
  solve(problem);
  times(end + 1) = now() - start;
end
printf('%.17g ', 1000 * median(times), value, gradient);
