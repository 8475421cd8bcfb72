import { formatPeerId } from '@hashloom/keys'
import { type Command, command } from '../definition.ts'
import { formatDuration } from '../duration.ts'
import { readBytes } from '../input.ts'
import { lines, table } from '../text.ts'

export const RECORD_LIMIT: number = 10 * 1024

/** As `hexdump -C`. */
function hexDump(bytes: Uint8Array): string {
  const hex = (value: number, width: number): string => value.toString(16).padStart(width, '0')
  const rows: string[] = []
  for (let offset = 0; offset < bytes.length; offset += 16) {
    const row = [...bytes.subarray(offset, offset + 16)]
    const digits = row.map((byte, index) => `${index === 8 ? ' ' : ''}${hex(byte, 2)} `).join('')
    const text = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('')
    rows.push(`${hex(offset, 8)}  ${digits.padEnd(50)}|${text}|`)
  }
  return lines(rows)
}

export const inspectCommand: Command = command({
  summary: 'Print what an IPNS record holds, and check its signature',
  files: { name: 'record', help: 'The record' },
  options: {
    verify: { type: 'string', help: 'The name that it should be valid for' },
    dump: { type: 'boolean', default: true, help: 'Print its bytes too' },
  },
  async run({ options: { verify, dump }, file, node }) {
    const bytes = await readBytes(file(), RECORD_LIMIT, 'the record')
    const record = await (await node()).names.inspect(bytes, { name: verify || undefined })
    const { value, validity, sequence, ttl, problem } = record
    return {
      Entry: {
        Value: value,
        ValidityType: 0,
        Validity: validity.replace(/(\.\d*[1-9])0*Z$|\.0*Z$/, '$1Z'),
        Sequence: Number(sequence),
        TTL: Math.round(ttl * 1e6),
      },
      PbSize: bytes.length,
      SignatureType: record.v1Compatible ? 'V1+V2' : 'V2',
      HexDump: dump ? hexDump(bytes) : '',
      Validation: verify ? { Valid: !problem, Reason: problem ?? '', Name: formatPeerId(verify, 'base36') } : null,
    }
  },
  text({ Entry, PbSize, SignatureType, HexDump, Validation }) {
    const fields = table([
      ['Value:', JSON.stringify(Entry.Value)],
      ['Validity Type:', Entry.ValidityType],
      ['Validity:', JSON.stringify(Entry.Validity)],
      ['Sequence:', Entry.Sequence],
      ['TTL:', formatDuration(Entry.TTL / 1e6)],
      ['Protobuf Size:', PbSize],
      ['Signature Type:', SignatureType],
    ])
    const results = Object.entries(Validation ?? {}).flatMap(([name, value]) =>
      value === '' ? [] : [[` ${name}:`, `${value}`]],
    )
    const verdict = Validation
      ? `Validation results:\n${table(results)}`
      : "This record was not verified. Pass '--verify k51...' to verify.\n"
    return `${fields}\n${verdict}${HexDump && `\nHex Dump:\n${HexDump}`}`
  },
})
