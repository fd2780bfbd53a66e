import compiler from 'assemblyscript/asc';
import { readFileSync } from 'node:fs';
import type { Matrix } from '#linalg';
import { projectFile } from '../harness/project-file.js';

const PAGE_BYTES = 65_536;

interface Exports {
  readonly memory: WebAssembly.Memory;
  product(n: number, a: number, b: number, c: number): void;
}

/** Copies two square matrices in once, and returns a function that multiplies them where they lie. */
export type PlainProduct = (A: Matrix, B: Matrix) => () => Float64Array;

export async function compilePlainProduct(): Promise<PlainProduct> {
  const source = readFileSync(projectFile('bench/peers/plain-product.as'), 'utf8');
  const options = { optimizeLevel: 3, runtime: 'stub', enable: ['simd'], noAssert: true };
  const { error, binary } = await compiler.compileString(source, options);
  if (error || !binary) throw error;
  const module = await WebAssembly.compile(new Uint8Array(binary));

  return (A, B) => {
    const { memory, product } = new WebAssembly.Instance(module).exports as unknown as Exports;
    const count = A.data.length;
    memory.grow(Math.ceil((3 * 8 * count) / PAGE_BYTES));
    const heap = new Float64Array(memory.buffer);
    heap.set(A.data);
    heap.set(B.data, count);
    const result = heap.subarray(2 * count, 3 * count);
    return () => {
      product(A.rows, 0, 8 * count, 16 * count);
      return result;
    };
  };
}
