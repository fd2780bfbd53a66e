import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The engine, bottom first. Each layer may import only those before it. */
const engine = ['linalg', 'solvers', 'expression', 'problem', 'codesign'];
const serviceLibs = ['store', 'queue', 'runtime'];
const apps = ['api', 'worker', 'cli', 'dashboard'];

const intoApps = { regex: '(^|/)apps/', message: 'A library may not import an app.' };
const deepImport = {
  regex: `^(\\.\\./)+(libs/|(${engine.join('|')})/)`,
  message: 'Import another library by its name, such as #linalg.',
};

function restrict(files, patterns, rules = {}) {
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }], ...rules } };
}

function engineLayer(name, level) {
  const above = [...engine.slice(level + 1), ...serviceLibs];
  const deterministic = 'The engine is deterministic: take a seed or a clock from the caller.';
  const portable = 'This differs between versions of Node. Use pow from #linalg.';
  return restrict(
    [`libs/${name}/**/*.ts`],
    [
      intoApps,
      deepImport,
      { regex: `^#(${above.join('|')})`, message: `${name} may import only the layers below it.` },
      {
        regex: '^#contract',
        allowTypeImports: true,
        message: 'The engine takes only types from the contract.',
      },
      {
        regex: '^(@nestjs/|@prisma/|bullmq|ioredis|pg$|node:(fs|net|http|child_process|worker_threads))',
        message: 'The engine is pure: no framework, database, queue or I/O.',
      },
    ],
    {
      'no-restricted-syntax': [
        'error',
        { selector: 'BinaryExpression[operator="**"][left.value!=2][right.value!=2]', message: portable },
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'pow', message: portable },
        { object: 'Math', property: 'random', message: deterministic },
        { object: 'Date', property: 'now', message: deterministic },
      ],
    },
  );
}

function app(name) {
  const others = apps.filter((other) => other !== name).join('|');
  const sideways = { regex: `^(\\.\\./)+(apps/)?(${others})/`, message: 'Only the CLI imports other apps.' };
  return restrict([`apps/${name}/**/*.{ts,tsx}`], name === 'cli' ? [deepImport] : [deepImport, sideways]);
}

export default defineConfig(
  { ignores: ['dist', '.cache', '.contest', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-duplicate-imports': 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{apps,libs,bench}/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // A dropped promise in the service is a lost write, so these files are linted with types.
    files: ['apps/{api,worker,cli}/**/*.ts', `libs/{${serviceLibs.join(',')}}/**/*.ts`],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  restrict(['libs/**/*.ts'], [intoApps, deepImport]),
  engine.map(engineLayer),
  apps.map(app),
);
