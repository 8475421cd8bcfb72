import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { childPath, formatSize, isExact } from '../format.ts'
import { linkTo, onFields, useAction, useLoad, usePaging } from '../hooks.ts'
import { Card, Confirm, Crumbs, Heading, Row, Rows } from '../parts/layout.tsx'
import { Id, Name, Problem } from '../parts/text.tsx'
import { Upload } from '../parts/upload.tsx'
import { type CallOptions, call, download } from '../rpc.ts'

interface Entry {
  readonly Name: string
  /** 1 is a directory. */
  readonly Type: number
  readonly Size: number
  readonly Hash: string
}

const link = (path: string): string => linkTo('files', { path })

async function entriesOf(path: string, options: CallOptions): Promise<Entry[]> {
  const { Entries } = await call<{ Entries: Entry[] | null }>('files/ls', { arg: path, long: true }, options)
  return (Entries ?? []).sort((a, b) => b.Type - a.Type || a.Name.localeCompare(b.Name))
}

export function Files({ path }: { path: string }): VNode {
  const paging = usePaging()
  const entries = useLoad((options) => entriesOf(path, options), [path])
  const { busy, error, run } = useAction(entries.reload)
  const [removing, setRemoving] = useState<Entry>()

  const makeFolder = onFields(({ name }, form) =>
    run(() => call('files/mkdir', { arg: childPath(path, name!) }).then(() => form.reset())),
  )
  function row(entry: Entry): VNode {
    const [isDirectory, own, name] = [entry.Type === 1, childPath(path, entry.Name), <Name key="" text={entry.Name} />]
    const tools = (
      <>
        {!isDirectory && (
          <button type="button" disabled={busy} onClick={() => run(() => download(entry.Hash, entry.Name))}>
            Download
          </button>
        )}
        <button type="button" disabled={!isExact(own)} onClick={() => setRemoving(entry)}>
          Remove
        </button>
      </>
    )
    const title = isDirectory && isExact(own) ? <a href={link(own)}>{name}</a> : name
    return (
      <Row key={entry.Name} icon={isDirectory ? 'directory' : 'file'} title={title} tools={tools}>
        {!isDirectory && <span>{formatSize(entry.Size)}</span>}
        <Id text={entry.Hash} />
      </Row>
    )
  }
  return (
    <>
      <Heading title="Files" />
      {/* The files keep what they hold, and a pin would go on keeping it after it is removed here. */}
      <Upload params={({ name }) => ({ 'to-files': childPath(path, name), pin: false })} onAdded={entries.reload} />
      <Card
        title={<Crumbs top="All files" path={path} link={link} />}
        tools={
          <form onSubmit={makeFolder}>
            <input name="name" aria-label="Name of a new folder" placeholder="New folder" required />
            <button type="submit">Create</button>
          </form>
        }
      >
        <Problem error={error} />
        <Rows of={entries} paging={paging} empty="This folder is empty.">
          {row}
        </Rows>
      </Card>
      {removing && (
        <Confirm
          title={<Name text={`Remove ${removing.Name}?`} />}
          verb="Remove"
          work={() =>
            call('files/rm', { arg: childPath(path, removing.Name), recursive: removing.Type === 1 }).then(
              entries.reload,
            )
          }
          onClose={() => setRemoving(undefined)}
        >
          <p>
            {removing.Type === 1 && 'All that it holds goes too. '}The next collection deletes what nothing else keeps.
          </p>
        </Confirm>
      )}
    </>
  )
}
