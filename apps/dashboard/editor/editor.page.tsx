import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

import type { Priority } from '#contract';
import { ApiError, unwrap } from '#contract/client';
import { decodeText } from '#problem/text';

import { Select } from '../components/fields.js';
import { PageHeader } from '../components/layout.js';
import { Menu } from '../components/menu.js';
import { Failure, Loaded } from '../components/states.js';
import { useActions } from '../hooks/action.hook.js';
import { useResource } from '../hooks/resource.hook.js';
import { href, navigate } from '../shell/routes.js';
import { client } from '../shell/service.js';
import { attempt } from '../shell/stored.key.js';
import { CheckPanel, useCheck } from './check.panel.js';
import { CodeEditor } from './code.editor.js';
import { OpenButton } from './open.button.js';
import { TunerForm } from './tuner.form.js';

const draftSlot = 'contest.draft';
const firstExample = 'suspension';
const priorities = [
  ['low', 'Low priority'],
  ['normal', 'Normal priority'],
  ['high', 'High priority'],
] as const;

export function EditorPage({ query }: { query: URLSearchParams }): VNode {
  const [draft] = useState(() => attempt(() => sessionStorage.getItem(draftSlot)));
  const [text, setText] = useState(draft ?? '');
  const [priority, setPriority] = useState<Priority>('normal');
  const [check, checkAgain] = useCheck(text);
  const examples = useResource('', (signal) => unwrap(client.GET('/v1/examples', { signal })));
  const actions = useActions();
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<CodeEditor | null>(null);

  const submit = useRef(() => {});
  submit.current = () =>
    actions.run(async () => navigate(['jobs', (await client.submit(editor.current!.text, { priority })).id]));

  useLayoutEffect(() => {
    function onChange(changed: string): void {
      setText(changed);
      attempt(() => sessionStorage.setItem(draftSlot, changed));
    }
    editor.current = new CodeEditor(host.current!, text, { onChange, onSubmit: () => submit.current() });
    return () => editor.current!.destroy();
  }, []);

  useEffect(() => {
    if (check?.text === editor.current!.text) editor.current!.mark(check.remarks);
  }, [check]);

  /** A file may be in any encoding that the service reads. */
  async function open(file: Blob): Promise<void> {
    editor.current!.replace(decodeText(new Uint8Array(await file.arrayBuffer()), file.type));
  }

  const copied = query.get('job');
  useEffect(() => {
    if (!copied) return;
    actions.run(async () => {
      const params = { path: { id: copied } };
      await open(await unwrap(client.GET('/v1/jobs/{id}/problem', { params, parseAs: 'blob' })));
      // Coming back to this page must not copy the job again, over the edits.
      if (location.hash.includes(copied)) location.replace(href(['editor']));
    });
  }, [copied]);

  useEffect(() => {
    const example = examples.data?.items.find(({ name }) => name === firstExample);
    if (example && draft === null && !copied && editor.current!.text === '')
      editor.current!.replace(example.text);
  }, [examples.data]);

  // The panel lists the document's faults already, each at its line.
  const refused =
    actions.error instanceof ApiError &&
    actions.error.faults.length > 0 &&
    check?.remarks.some(({ severity }) => severity === 'error');
  const stale =
    actions.error instanceof ApiError && actions.error.faults.some(({ source }) => source) && check?.summary;

  const buttons = (
    <>
      <Menu label="Examples">
        <Loaded resource={examples}>
          {({ items }) =>
            items.map(({ name, description, text }) => (
              <button class="item described" onClick={() => editor.current!.replace(text)}>
                <strong>{name}</strong>
                <span class="muted">{description}</span>
              </button>
            ))
          }
        </Loaded>
      </Menu>
      <OpenButton onOpen={(file) => actions.run(() => open(file))} />
      <TunerForm text={text} actions={actions} />
      <Select<Priority> label="Priority" value={priority} options={priorities} onChange={setPriority} />
      <button
        class="primary"
        aria-disabled={actions.busy}
        aria-keyshortcuts="Control+Enter Meta+Enter"
        title="Ctrl+Enter"
        onClick={() => submit.current()}
      >
        Submit
      </button>
    </>
  );

  return (
    <>
      <PageHeader title="Editor" actions={buttons} />
      {!stale && (
        <Failure
          error={refused ? 'Nothing was submitted, because the document has faults.' : actions.error}
        />
      )}
      <div class="workbench">
        <div class="card code" ref={host} />
        <aside aria-label="Check">
          <CheckPanel
            text={text}
            check={check}
            onRetry={checkAgain}
            onReveal={(position) => editor.current!.reveal(position)}
          />
          <ul class="muted tips">
            <li>Expressions mean what they do in MATLAB.</li>
            <li>
              <kbd>Ctrl</kbd> <kbd>Space</kbd> lists the keys allowed here.
            </li>
            <li>
              <kbd>Ctrl</kbd> <kbd>Enter</kbd> submits the document.
            </li>
            <li>
              <kbd>F8</kbd> goes to the next fault.
            </li>
          </ul>
        </aside>
      </div>
    </>
  );
}
