import { readFileSync } from 'node:fs';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';

const manifest = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

// Each command is loaded when it is run, so that `--help` does not wait for the service's modules.
const commands = {
  service: () => import('./commands/service.command.js'),
  demo: () => import('./commands/demo.command.js'),
  run: () => import('./commands/run.command.js'),
  validate: () => import('./commands/validate.command.js'),
  jobs: () => import('./commands/jobs.command.js'),
  keys: () => import('./commands/keys.command.js'),
};

const port = new Option('--port <port>', 'the port to listen on; 0 takes a free one (default: 8080)');
const host = new Option(
  '--host <address>',
  'the address to listen on; any but loopback needs a key (default: 127.0.0.1)',
);
const threads = new Option('--threads <count>', 'solver threads (default: one for each core)');
const dataDir = new Option(
  '--data-dir <folder>',
  'where the embedded PostgreSQL keeps its data (default: .contest)',
);
const json = new Option('--json', 'print only JSON');
const file = new Argument('<file>', 'a problem document in YAML or JSON, or - for standard input');
const jobId = new Argument('<id>', "the job's id");

const url = (otherwise: string): Option =>
  new Option('--url <url>', `the service to use (default: CONTEST_URL, else ${otherwise})`).conflicts(
    'dataDir',
  );
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, from 1.');
  return Number(text);
}

function add(parent: Command, name: string, description: string, ...parts: (Option | Argument)[]): Command {
  const command = parent.command(name).description(description);
  for (const part of parts) {
    if (part instanceof Option) command.addOption(part);
    else command.addArgument(part);
  }
  return command;
}

function addDocumentCommands(program: Command): void {
  add(
    program,
    'run',
    'solve a document, and print the baseline against the design',
    file,
    url('one started for this run'),
    json,
    threads,
  )
    .addOption(
      new Option('--priority <priority>', 'its place in the queue').choices(['low', 'normal', 'high']),
    )
    .option('--data-dir <folder>', 'without a URL, keep the job here for `contest serve` to show')
    .action(async (path, flags) => (await commands.run()).run(path, flags));
  add(
    program,
    'validate',
    'check a document without solving it',
    file,
    url('none: check it here'),
    json,
  ).action(async (path, flags) => (await commands.validate()).validate(path, flags));
}

function addServiceCommands(program: Command): void {
  add(
    program,
    'serve',
    'run the API and a worker, on embedded PostgreSQL unless DATABASE_URL is set',
    port,
    host,
    dataDir,
    threads,
  ).action(async (flags) => (await commands.service()).serve(flags));
  add(program, 'demo', 'serve, and solve an example at once', port, host, dataDir, threads)
    .argument('[example]', 'the name of a shipped example', 'suspension')
    .action(async (example, flags) => (await commands.demo()).demo(example, flags));
  add(program, 'api', 'run the API alone, on DATABASE_URL', port, host).action(async (flags) =>
    (await commands.service()).runRole('api', flags),
  );
  add(program, 'worker', 'run a worker alone, on DATABASE_URL', threads).action(async (flags) =>
    (await commands.service()).runRole('worker', flags),
  );
  add(program, 'migrate', "bring the database's tables up to this release", dataDir).action(async (flags) =>
    (await commands.service()).migrateDatabase(flags),
  );
}

/** A group's `list` runs when no subcommand is named, so a mistyped one arrives as its argument. */
function addList(group: Command, description: string): Command {
  return group
    .command('list', { isDefault: true })
    .description(`${description} (the default)`)
    .allowExcessArguments()
    .hook('preAction', ({ args: [word] }) => {
      const known = group.commands.map((command) => command.name()).join(', ');
      if (word !== undefined) group.error(`error: unknown command '${word}'. There are: ${known}.`);
    });
}

function addJobCommands(program: Command): void {
  const description = "list, show, follow, cancel, replay or verify a service's jobs";
  const jobs = add(program, 'jobs', description, url('http://127.0.0.1:8080'), json);
  addList(jobs, 'list jobs, newest first')
    .addOption(
      new Option('--status <status>', 'only jobs in this state').choices([
        'queued',
        'running',
        'succeeded',
        'failed',
        'cancelled',
      ]),
    )
    .option('--name <name>', 'only jobs of this name')
    .option('--label <key=value>', 'only jobs with this label; may be repeated', collect)
    .option('--tuner <name>', "only this tuner's jobs")
    .option('--limit <count>', 'the most to list', positiveInteger, 20)
    .action(async (flags) => (await commands.jobs()).list({ ...jobs.opts(), ...flags }));
  const actions = {
    show: 'print a job and its result',
    wait: 'follow a job to its end, and print it',
    cancel: 'stop a job, keeping its best design so far',
    replay: 'run a job again, and say whether the result is the same',
    verify: 'check the stored solution without solving again',
  };
  for (const name of Object.keys(actions) as (keyof typeof actions)[]) {
    add(jobs, name, actions[name], jobId).action(async (id) =>
      (await commands.jobs())[name](id, jobs.opts()),
    );
  }
}

function addKeyCommands(program: Command): void {
  const shared = [url('none: go straight to the database'), dataDir, json];
  const keys = add(program, 'keys', 'list, create or revoke API keys', ...shared);
  addList(keys, 'list keys, without their secrets').action(async () =>
    (await commands.keys()).list(keys.opts()),
  );
  add(keys, 'create', 'create a key, and print its secret this once')
    .argument('<name>', 'who or what will use it')
    .addOption(
      new Option('--scope <scope>', 'what it may do; each includes those before it')
        .choices(['read', 'submit', 'admin'])
        .default('admin'),
    )
    .action(async (name, flags) => (await commands.keys()).create(name, { ...keys.opts(), ...flags }));
  add(keys, 'revoke', 'revoke a key')
    .argument('<id>', "the key's id")
    .action(async (id) => (await commands.keys()).revoke(id, keys.opts()));
}

const epilogue = `
Settings come from flags, then from DATABASE_URL, REDIS_URL, CONTEST_URL,
CONTEST_API_KEY and other CONTEST_* variables.

Exit codes: 0 success; 1 the job failed; 2 a faulty document, flag or setting;
3 the service is away or refused; 130 interrupted.`;

export function createProgram(): Command {
  const program = new Command('contest')
    .description('Design a plant, its sensors and its controller together.')
    .version(manifest.version)
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText('after', epilogue)
    .exitOverride();
  addDocumentCommands(program);
  addServiceCommands(program);
  addJobCommands(program);
  addKeyCommands(program);
  return program;
}
