import { addIdentity, choleskyInto, fromFunction, multiplyInto, multiplyTranspose, zeros } from '#linalg';
import { requireAgreement, type Table } from '../harness/benchmark.js';
import { figure } from '../harness/format.js';
import { timeWarm } from '../harness/timing.js';
import { compilePlainProduct } from '../peers/plain-product.js';

const SAMPLING_MS = 300;
const TOLERANCE = 1e-12;

export default async function kernels(): Promise<Table[]> {
  const plainProduct = await compilePlainProduct();
  const measured = [100, 200, 400, 1000].map((n) => {
    const [A, B] = [1, 2].map((phase) => fromFunction(n, n, (i, j) => Math.sin(phase + i * j + j)));
    const definite = addIdentity(multiplyTranspose(A, A), n);
    const [C, L] = [zeros(n), zeros(n)];
    const plain = timeWarm(plainProduct(A, B), SAMPLING_MS);
    const product = timeWarm(() => multiplyInto(C, A, B), SAMPLING_MS);
    const cholesky = timeWarm(() => choleskyInto(L, definite), SAMPLING_MS);
    requireAgreement(`The product at n = ${n}`, C.data, plain.result, TOLERANCE);
    requireAgreement(`L Lᵀ at n = ${n}`, multiplyTranspose(L, L).data, definite.data, TOLERANCE);
    const rate = (flops: number, milliseconds: number): number => (flops * n ** 3) / milliseconds / 1e6;
    return {
      n,
      plain: rate(2, plain.milliseconds),
      ours: [rate(2, product.milliseconds), rate(1 / 3, cholesky.milliseconds)],
    };
  });
  const best = Math.max(...measured.map(({ plain }) => plain));
  return [
    {
      title: 'Dense kernels',
      method:
        'GFLOP/s, counting 2n³ for a product and n³/3 for Cholesky. The yardstick is a plain 4 × 4 SIMD product on data already in WebAssembly memory; ours include copying in and out. ' +
        `Shares are of the yardstick's best rate, ${figure(best)} GFLOP/s.`,
      columns: ['n', 'Plain product', 'Our product', 'Share', 'Our Cholesky', 'Share'],
      rows: measured.map(({ n, plain, ours }) => [
        figure(n),
        figure(plain),
        ...ours.flatMap((rate) => [figure(rate), `${Math.round((100 * rate) / best)}%`]),
      ]),
    },
  ];
}
