// What the test uses of Node.js and of node-mavlink, so that tsc needs nothing installed.

interface Buffer extends Uint8Array {
  toString(encoding?: "hex"): string;
  writeUInt16LE(value: number, offset: number): number;
}
declare const Buffer: {
  from(text: string, encoding: "hex"): Buffer;
  from(bytes: ArrayLike<number>): Buffer;
};
declare const process: { argv: string[]; exitCode: number };

declare module "node:assert/strict" {
  export function ok(value: unknown, message?: string): void;
  export function deepEqual(actual: unknown, expected: unknown, message?: string): void;
}

declare module "node:child_process" {
  type Options = { input: string; encoding: "utf8"; maxBuffer: number };
  export function execFileSync(file: string, args: string[], options: Options): string;
}

declare module "node:fs" {
  export function readFileSync(path: string, encoding: "utf8"): string;
}

declare module "node-mavlink" {
  export interface Field {
    source: string; // as MAVLink names it
    name: string; // as the message's object does
    type: string;
    length: number; // 0 unless it is an array
    size: number; // bytes in an element
    extension: boolean;
  }
  export type Message = Record<string, number | bigint | string | (number | bigint)[]>;
  export interface Definition {
    new (): Message;
    MSG_ID: number;
    MSG_NAME: string;
    MAGIC_NUMBER: number;
    PAYLOAD_LENGTH: number;
    FIELDS: Field[];
  }
  export interface Packet {
    header: { msgid: number; sysid: number; compid: number; seq: number };
    payload: Buffer;
    protocol: MavLinkProtocolV2;
    signature: { linkId: number; timestamp: number; matches(key: Buffer): boolean } | null;
  }
  type Dialect = { REGISTRY: Record<number, Definition> } & Record<string, Record<string, number>>;
  export const minimal: Dialect, standard: Dialect, common: Dialect, ardupilotmega: Dialect;

  export class MavLinkProtocolV2 {
    static PAYLOAD_OFFSET: number;
    static IFLAG_SIGNED: number;
    static SIGNATURE_START_TIME: number;
    constructor(system: number, component: number, flags: number);
    serialize(message: Message, sequence: number): Buffer;
    sign(frame: Buffer, link: number, key: Buffer, milliseconds: number): Buffer;
    data(payload: Buffer, definition: Definition): Message;
  }
  export class MavLinkPacketParser {}
  export class MavLinkPacketSplitter {
    end(bytes: Buffer): void;
    pipe(parser: MavLinkPacketParser): AsyncIterable<Packet>;
  }
  export function x25crc(bytes: Buffer, start: number, trim: number, extra: number): number;
}
