// MongoDB's wire protocol, as far as a driver needs it: OP_QUERY for the handshake and OP_MSG for the rest.
import { deserialize, serialize } from 'bson';

const [OP_REPLY, OP_QUERY, OP_MSG] = [1, 2004, 2013];
const HEADER = 16;
const [CHECKSUM_PRESENT, MORE_TO_COME] = [1, 2];

function documentAt(message, offset) {
  const end = offset + message.readInt32LE(offset);
  return [deserialize(message.subarray(offset, end), { promoteValues: false }), end];
}

function commandOf(message) {
  if (message.readInt32LE(12) === OP_QUERY) return documentAt(message, message.indexOf(0, HEADER + 4) + 1 + 8)[0];
  const end = message.length - (message.readUInt32LE(HEADER) & CHECKSUM_PRESENT ? 4 : 0);
  let body;
  const sequences = {};
  for (let offset = HEADER + 4; offset < end; ) {
    if (message[offset++] === 0) {
      [body, offset] = documentAt(message, offset);
      continue;
    }
    const [sectionEnd, nameEnd] = [offset + message.readInt32LE(offset), message.indexOf(0, offset + 4)];
    const documents = [];
    sequences[message.toString('utf8', offset + 4, nameEnd)] = documents;
    for (offset = nameEnd + 1; offset < sectionEnd; )
      [documents[documents.length], offset] = documentAt(message, offset);
  }
  return { ...body, ...sequences };
}

function replyTo(message, document) {
  const legacy = message.readInt32LE(12) === OP_QUERY;
  // OP_REPLY has flags, a cursor, a start and a count. OP_MSG has flags and a section kind.
  const head = Buffer.alloc(HEADER + (legacy ? 20 : 5));
  const body = serialize(document);
  head.writeInt32LE(head.length + body.length, 0);
  head.writeInt32LE(message.readInt32LE(4), 8);
  head.writeInt32LE(legacy ? OP_REPLY : OP_MSG, 12);
  if (legacy) head.writeInt32LE(1, HEADER + 16);
  return Buffer.concat([head, body]);
}

export const SILENCE = Symbol('no reply');

/** Answers each command on a socket. If `answer` gives nothing, the connection is dropped. */
export function serve(socket, answer) {
  let chunks = [];
  let received = 0;
  socket.on('error', () => {});
  socket.on('data', (chunk) => {
    chunks.push(chunk);
    received += chunk.length;
    while (received >= 4 && received >= Buffer.concat(chunks, 4).readInt32LE(0)) {
      const all = Buffer.concat(chunks);
      const message = all.subarray(0, all.readInt32LE(0));
      chunks = [all.subarray(message.length)];
      received -= message.length;
      const reply = answer(commandOf(message));
      if (!reply) return void socket.destroy();
      // A write with `w: 0` gets no reply.
      const isSilent = message.readInt32LE(12) === OP_MSG && message.readUInt32LE(HEADER) & MORE_TO_COME;
      if (!isSilent && reply !== SILENCE) socket.write(replyTo(message, reply));
    }
  });
}
