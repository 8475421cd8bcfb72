import type { VNode } from 'preact'
import { formatSize } from '../format.ts'
import { type Loading, useLoad, usePaging } from '../hooks.ts'
import { Card, Heading, Row, Rows } from '../parts/layout.tsx'
import { Plot } from '../parts/plot.tsx'
import { Badge, Copy, Id, Name, Problem } from '../parts/text.tsx'
import { call } from '../rpc.ts'
import { type Connection, type Sample, withoutNetwork } from '../samples.ts'

interface Peer extends Connection {
  readonly Latency: string
  readonly Direction: number
  readonly Identify: { readonly AgentVersion: string }
}

const formatRate = (bytes: number): string => `${formatSize(bytes)}/s`

function Figures({ samples }: { samples: readonly Sample[] }): VNode {
  const { peers, bandwidth, storage } = samples.at(-1)!
  const times = samples.map(({ time }) => time)
  const rates = (['RateIn', 'RateOut'] as const).map((name) => samples.map((each) => each.bandwidth?.[name] ?? 0))
  const sizes = samples.map((each) => each.storage.RepoSize)
  return (
    <div class="figures">
      <Card title="Peers">
        <p class="figure">{peers}</p>
        <p class="note">{bandwidth ? 'connected now' : 'this daemon has no network of its own'}</p>
        <Plot
          label="Peers over time"
          data={[times, samples.map((each) => each.peers)]}
          floor={4}
          format={String}
          stepped
        />
      </Card>
      <Card title="Transfer">
        <p class="figure">
          <span class="in">↓</span> {formatRate(bandwidth?.RateIn ?? 0)} <span class="out">↑</span>{' '}
          {formatRate(bandwidth?.RateOut ?? 0)}
        </p>
        <p class="note">
          {formatSize(bandwidth?.TotalIn ?? 0)} received, {formatSize(bandwidth?.TotalOut ?? 0)} sent
        </p>
        <Plot label="Transfer over time" data={[times, ...rates]} floor={2000} format={formatRate} />
      </Card>
      <Card title="Storage">
        <p class="figure">{formatSize(storage.RepoSize)}</p>
        <p class="note">of {formatSize(storage.StorageMax)}</p>
        <Plot label="Storage over time" data={[times, sizes]} floor={1e6} format={formatSize} />
      </Card>
    </div>
  )
}

export function Overview({ samples }: { samples: Loading<readonly Sample[]> }): VNode {
  const paging = usePaging()
  const self = useLoad((options) => call<{ ID: string; Addresses: string[] | null }>('id', {}, options), [], 10_000)
  const peers = useLoad(async (options) => {
    const params = { latency: true, direction: true, identify: true }
    return (await call<{ Peers: Peer[] | null }>('swarm/peers', params, options).catch(withoutNetwork))?.Peers ?? []
  }, [])
  return (
    <>
      <Heading title="Overview">{self.value && <Id text={self.value.ID} />}</Heading>
      <Problem error={samples.error} />
      {samples.value && <Figures samples={samples.value} />}
      <Card title="Connections">
        <Rows of={peers} paging={paging} empty="No peer is connected.">
          {({ Peer, Addr, Latency, Direction, Identify }) => (
            <Row key={Addr + Peer} title={<Id text={Peer} />}>
              <Name text={Identify.AgentVersion} />
              <code>
                <Name text={Addr} />
              </code>
              {Latency !== 'n/a' && <span>{Latency.replace(/(\.\d)\d+/, '$1')}</span>}
              <Badge text={Direction === 1 ? 'inbound' : 'outbound'} />
            </Row>
          )}
        </Rows>
      </Card>
      <Card title="Addresses of this node">
        <Rows of={{ ...self, value: self.value && (self.value.Addresses ?? []) }} empty="It listens for no peer.">
          {(address) => <Row key={address} title={<code>{address}</code>} tools={<Copy text={address}>Copy</Copy>} />}
        </Rows>
      </Card>
    </>
  )
}
