// One object is one file, whose name, extension, media type and size go together.
import { hashText } from '../../random/hash.ts';
import { type Setting, sharedRandom } from '../setting.ts';
import type { Hint } from '../types.ts';

export interface FileType {
  readonly extension: string;
  readonly mediaType: string;
  /** What such files are called. */
  readonly stems: readonly string[];
  readonly kilobytes: number;
}

const PICTURES = ['team-photo', 'cover', 'profile', 'banner', 'front-view', 'screenshot', 'thumbnail', 'header'];
const DOCUMENTS = ['report', 'invoice', 'contract', 'proposal', 'receipt', 'summary', 'handbook', 'agenda'];
const TABLES = ['orders', 'customers', 'budget', 'inventory', 'export'];
const RECORDINGS = ['intro', 'demo', 'interview', 'tutorial', 'recording'];
const OFFICE = 'application/vnd.openxmlformats-officedocument';

const rows: readonly [string, string, readonly string[], number][] = [
  ['jpg', 'image/jpeg', PICTURES, 1200],
  ['png', 'image/png', PICTURES, 600],
  ['pdf', 'application/pdf', DOCUMENTS, 500],
  ['csv', 'text/csv', TABLES, 80],
  ['txt', 'text/plain', DOCUMENTS, 10],
  ['mp4', 'video/mp4', RECORDINGS, 4000],
  ['jpeg', 'image/jpeg', PICTURES, 1200],
  ['gif', 'image/gif', PICTURES, 400],
  ['webp', 'image/webp', PICTURES, 200],
  ['svg', 'image/svg+xml', PICTURES, 15],
  ['mp3', 'audio/mpeg', RECORDINGS, 3000],
  ['json', 'application/json', TABLES, 20],
  ['zip', 'application/zip', TABLES, 2500],
  ['doc', 'application/msword', DOCUMENTS, 150],
  ['docx', `${OFFICE}.wordprocessingml.document`, DOCUMENTS, 150],
  ['xlsx', `${OFFICE}.spreadsheetml.sheet`, TABLES, 150],
];
const TYPES = rows.map(
  ([extension, mediaType, stems, kilobytes]): FileType => ({ extension, mediaType, stems, kilobytes }),
);
const FILE = hashText('file');

/** The type that a media type, a name or an extension stands for. */
export function fileTypeOf(value: unknown): FileType | undefined {
  if (typeof value !== 'string') return undefined;
  const text = value.toLowerCase().replace('image/jpg', 'image/jpeg');
  const ending = text.slice(text.lastIndexOf('.') + 1);
  return TYPES.find(({ mediaType, extension }) => mediaType === text || extension === ending);
}

export function knownFileType(setting: Setting, { related }: Hint): FileType | undefined {
  return [related.mimetype, related.extension, related.filename]
    .map((key) => fileTypeOf(setting.sibling(key)))
    .find(Boolean);
}

/** The object's file. The words of its key, or of the object's, may say that it is a picture or a document. */
export function fileOf(setting: Setting, hint: Hint, attempt: number): { type: FileType; stem: string } {
  const words = `${hint.words.join()},${hint.about?.noun}`;
  const [from, to] = /image|photo|picture|avatar|logo|thumb/.test(words)
    ? [0, 1]
    : /doc|resume|cv|certif|pdf/.test(words)
      ? [2, 2]
      : [0, 4];
  const random = sharedRandom(setting, FILE ^ hint.group, attempt);
  const usual = TYPES[random.int(from, to)] as FileType;
  const type = knownFileType(setting, hint) ?? usual;
  return { type, stem: `${random.pick(type.stems)}-${random.int(1, 999)}` };
}
