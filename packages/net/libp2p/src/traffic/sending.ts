interface Pieces {
  readonly byteLength: number
  sublist(start: number, end: number): Pieces
}

/** How each of libp2p's streams hands bytes to its transport. It is called again with the rest, or at `drain`. */
export interface Sending {
  sendData(data: Pieces): { sentBytes: number; canSendMore: boolean }
}
