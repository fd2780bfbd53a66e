/** The parts of an OpenAPI document that examples are made from. */
export interface Contract {
  paths: Record<string, Record<string, Operation>>;
}

interface Reference {
  $ref?: string;
}

export interface Parameter extends Reference {
  name: string;
  in: string;
  example?: string | number;
}

export interface Operation {
  description?: string;
  security?: unknown[];
  'x-scope'?: string;
  parameters?: Parameter[];
  requestBody?: Reference & { content: Record<string, { example?: unknown }> };
}

export function resolve<Node extends Reference>(contract: Contract, node: Node): Node {
  const keys = node.$ref?.split('/').slice(1);
  return keys
    ? (keys.reduce<unknown>((parent, key) => (parent as Record<string, unknown>)[key], contract) as Node)
    : node;
}

/** The shell variable that stands for an id which only the service can give, such as `JOB_ID`. */
export function variableFor(path: string, { name }: Parameter): string {
  return name === 'other' ? 'OTHER_JOB_ID' : `${path.split('/')[2].replace(/s$/, '')}_${name}`.toUpperCase();
}

export interface ExampleRequest {
  /** With `$NAME` where an id belongs. */
  readonly target: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
}

/** A request to one route, made of the examples that the contract gives for its parts. */
export function exampleRequest(contract: Contract, method: string, path: string): ExampleRequest {
  const { parameters = [], requestBody } = contract.paths[path][method];
  const headers: Record<string, string> = {};
  let target = path;
  for (const parameter of parameters.map((node) => resolve(contract, node))) {
    const { name, example } = parameter;
    if (parameter.in === 'path')
      target = target.replace(`{${name}}`, () => String(example ?? `$${variableFor(path, parameter)}`));
    if (parameter.in === 'header' && example !== undefined) headers[name] = String(example);
  }
  if (!requestBody) return { target, headers };
  const [[mediaType, { example }]] = Object.entries(resolve(contract, requestBody).content);
  // One line for each top-level key reads better than one line, or than one for each number.
  const members = Object.entries(example as object).map(
    ([key, value]) => `    ${JSON.stringify(key)}: ${JSON.stringify(value)}`,
  );
  return {
    target,
    headers: { ...headers, 'Content-Type': mediaType },
    body: `{\n${members.join(',\n')}\n  }`,
  };
}

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

export function curlExample(contract: Contract, method: string, path: string): string {
  const { target, headers, body } = exampleRequest(contract, method, path);
  const open = contract.paths[path][method].security?.length === 0;
  return [
    `curl${method === 'get' ? '' : ` -X ${method.toUpperCase()}`} "$CONTEST_URL${target}"`,
    // Where the variable is unset curl drops the header, which is what a service without keys wants.
    ...(open ? [] : ['-H "Authorization:${CONTEST_API_KEY:+ Bearer $CONTEST_API_KEY}"']),
    ...Object.entries(headers).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    ...(body ? [`--data-binary ${quoted(body)}`] : []),
  ].join(' \\\n  ');
}
