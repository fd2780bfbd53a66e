import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';

export function OpenButton({ onOpen }: { onOpen: (file: File) => void }): VNode {
  const picker = useRef<HTMLInputElement>(null);
  function take(): void {
    const [file] = picker.current!.files!;
    // So that the same file can be chosen again, once it has been edited elsewhere.
    picker.current!.value = '';
    if (file) onOpen(file);
  }
  return (
    <>
      <button onClick={() => picker.current!.click()}>Open a file</button>
      <input ref={picker} type="file" hidden onChange={take} />
    </>
  );
}
