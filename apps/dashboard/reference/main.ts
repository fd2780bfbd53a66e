import { parse } from 'yaml';

import { access, client } from '../shell/service.js';
import { type Contract, curlExample, resolve, variableFor } from './route.examples.js';

interface SwaggerUi {
  preauthorizeApiKey(scheme: string, key: string): void;
}

declare function SwaggerUIBundle(options: object): SwaggerUi;

const serviceUrl = new URL('.', location.href).href.replace(/\/$/, '');

const guide = `
Each route has a \`curl\` command that works as it stands, after \`export CONTEST_URL=${serviceUrl}\`. Set
\`CONTEST_API_KEY\` too if the service has keys, and take ids such as \`JOB_ID\` from earlier answers. **Execute** sends
the request from this page, with the ids of your latest jobs filled in.`;

/** Ids to try the routes on. The reference needs no key, so it does without them if they are refused. */
async function recentIds(): Promise<Record<string, string | undefined>> {
  const query = { status: 'succeeded', results: false, limit: 2 } as const;
  const answer = await client.GET('/v1/jobs', { params: { query } }).catch(() => null);
  const [latest, earlier = latest] = answer?.data?.items ?? [];
  return { JOB_ID: latest?.id, OTHER_JOB_ID: earlier?.id };
}

function addExamples(contract: Contract, ids: Record<string, string | undefined>): void {
  for (const [path, operations] of Object.entries(contract.paths)) {
    for (const [method, operation] of Object.entries(operations)) {
      const scope = operation['x-scope'] && `A key needs the scope \`${operation['x-scope']}\`.`;
      const example = `~~~\n${curlExample(contract, method, path)}\n~~~`;
      operation.description = [operation.description, scope, example].filter(Boolean).join('\n\n');
      operation.parameters = operation.parameters?.map((node) => {
        const parameter = resolve(contract, node);
        const id = parameter.in === 'path' && ids[variableFor(path, parameter)];
        return id ? { ...parameter, example: id } : parameter;
      });
    }
  }
}

async function showReference(host: HTMLElement): Promise<void> {
  const [text, ids] = await Promise.all([
    fetch('openapi.yaml').then((response) => response.text()),
    recentIds(),
  ]);
  const contract = parse(text) as Contract & { info: { description: string } };
  addExamples(contract, ids);
  contract.info.description += guide;
  const ui = SwaggerUIBundle({
    domNode: host,
    spec: { ...contract, servers: [{ url: serviceUrl }] },
    deepLinking: true,
    tryItOutEnabled: true,
    defaultModelsExpandDepth: 0,
    validatorUrl: null,
    onComplete: () => access.key && ui.preauthorizeApiKey('key', access.key),
  });
}

const host = document.getElementById('reference')!;
showReference(host).catch(
  (error: Error) => (host.textContent = `The contract could not be loaded: ${error.message}`),
);
