import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { shortId } from '../format.ts'
import { onFields, useAction, useLoad, usePaging } from '../hooks.ts'
import { Card, Confirm, Heading, NameFilter, Row, Rows } from '../parts/layout.tsx'
import { Badge, Id, Name, Problem } from '../parts/text.tsx'
import { Upload } from '../parts/upload.tsx'
import { type CallOptions, call, list } from '../rpc.ts'

interface Pin {
  readonly Cid: string
  readonly Type: string
  readonly Name?: string
}

/** Without the indirect ones, since listing those reads every pinned block. */
async function pinsNamed(name: string, options: CallOptions & { limit: number }): Promise<Pin[]> {
  const params = { stream: true, names: true, name: name || undefined }
  const lists = ['recursive', 'direct'].map((type) => list<Pin>('pin/ls', { ...params, type }, options))
  return (await Promise.all(lists)).flat()
}

export function Pins(): VNode {
  const paging = usePaging()
  const [filter, setFilter] = useState('')
  const pins = useLoad((options) => pinsNamed(filter, { ...options, limit: paging.shown + 1 }), [filter, paging.shown])
  const { busy, error, run } = useAction(pins.reload)
  const [removing, setRemoving] = useState<Pin>()

  const add = onFields(({ path, name }, form) =>
    run(() => call('pin/add', { arg: path!.trim(), name: name || undefined }).then(() => form.reset())),
  )
  return (
    <>
      <Heading title="Pins" />
      <Upload params={({ name }) => ({ 'pin-name': name })} onAdded={pins.reload} />
      <Card title="Pin by CID">
        <form class="fields" onSubmit={add}>
          <label class="wide">
            CID or path
            <input name="path" required />
          </label>
          <label>
            Name
            <input name="name" />
          </label>
          <button type="submit" class="primary" disabled={busy}>
            {busy ? 'Fetching…' : 'Pin'}
          </button>
        </form>
        <Problem error={error} />
      </Card>
      <Card title="Pinned" tools={<NameFilter onChange={setFilter} />}>
        <Rows of={pins} paging={paging} empty={filter ? 'No pin has such a name.' : 'Nothing is pinned.'}>
          {(pin) => (
            <Row
              key={pin.Cid}
              icon="pin"
              title={pin.Name ? <Name text={pin.Name} /> : <span class="note">no name</span>}
              tools={
                <button type="button" onClick={() => setRemoving(pin)}>
                  Unpin
                </button>
              }
            >
              <Id text={pin.Cid} />
              <Badge text={pin.Type} />
            </Row>
          )}
        </Rows>
      </Card>
      {removing && (
        <Confirm
          title={<Name text={`Unpin ${removing.Name ?? shortId(removing.Cid)}?`} />}
          verb="Unpin"
          work={() => call('pin/rm', { arg: removing.Cid }).then(pins.reload)}
          onClose={() => setRemoving(undefined)}
        >
          <p>The next collection deletes what nothing else keeps.</p>
        </Confirm>
      )}
    </>
  )
}
