import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { formatSize } from '../format.ts'
import { type Params, upload } from '../rpc.ts'
import { Problem, Progress } from './text.tsx'

interface UploadProps {
  /** The options of `add` for this file. */
  params(file: File): Params
  onAdded(): void
}

/** Takes files that are chosen or dropped, and adds them one after another. One that fails does not stop the rest. */
export function Upload({ params, onAdded }: UploadProps): VNode {
  const [current, setCurrent] = useState<{ file: File; sent: number }>()
  const [failures, setFailures] = useState<readonly string[]>([])
  const queue = useRef(Promise.resolve())

  async function send(file: File): Promise<void> {
    setCurrent({ file, sent: 0 })
    await upload(file, params(file), (sent) => setCurrent({ file, sent })).catch((error) =>
      setFailures((earlier) => [...earlier, `${file.name} was not added: ${error.message}`]),
    )
    setCurrent(undefined)
    onAdded()
  }
  function take(input: HTMLInputElement): void {
    setFailures([])
    for (const file of input.files ?? []) queue.current = queue.current.then(() => send(file))
    input.value = ''
  }
  return (
    <>
      <label class="drop">
        <span>
          <strong>Upload files</strong>: choose them, or drop them here
        </span>
        <input type="file" multiple onChange={(event) => take(event.currentTarget)} />
      </label>
      {current && (
        <Progress
          done={current.sent}
          total={current.file.size}
          label={`${current.file.name}: ${formatSize(current.sent)} of ${formatSize(current.file.size)}`}
        />
      )}
      {failures.map((failure) => (
        <Problem key={failure} error={failure} />
      ))}
    </>
  )
}
