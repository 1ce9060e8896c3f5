import { fileOf } from '../agreement/file.ts';
import { before } from '../numbering.ts';
import type { Form, Kind } from '../types.ts';
import { joined, oneOf, whole } from './kind.ts';
import { latinNoun, slug } from './prose.ts';
import { origin } from './web.ts';

const ofFile =
  (write: (file: ReturnType<typeof fileOf>) => string): Form =>
  (_, hint) =>
  (setting, attempt) =>
    write(fileOf(setting, hint, attempt));

const beforeExtension = before(/\.\w+$/);
const fileName = ofFile(({ stem, type }) => `${stem}.${type.extension}`);

function served(names: string, path: Form, ...others: Form[]): Kind {
  return { names, forms: [joined(origin, path), ...others], link: { path }, numbered: beforeExtension };
}

const PICTURES = 'image avatar photo picture logo icon thumbnail banner cover poster screenshot gallery'.split(' ');

export const FILES: readonly Kind[] = [
  served(
    PICTURES.flatMap((word) => [word, `${word}url`, `${word}uri`, `${word}link`, `${word}path`]).join(' '),
    joined('/images/', slug, '.jpg'),
    joined(slug, '.jpg'),
  ),
  served('favicon faviconurl', joined('/', latinNoun, '/favicon.ico')),
  served('audio audiourl recording', joined('/audio/', slug, '.mp3')),
  served('video videourl trailer trailerurl', joined('/videos/', slug, '.mp4')),
  served('resume resumeurl cv certificate pdf documenturl', joined('/documents/', slug, '.pdf')),
  { ...served('fileurl downloadurl attachmenturl', joined('/files/', fileName)), role: 'filename' },
  {
    names: 'filename file attachment originalname imagename document',
    role: 'filename',
    forms: [fileName, joined(slug, '.jpg')],
    numbered: beforeExtension,
  },
  {
    names: 'path directory folder dir cwd',
    isNamed: true,
    forms: [joined(oneOf('/var/data/', '/uploads/', '/srv/app/'), latinNoun)],
  },
  {
    names: 's3key objectkey filekey storagekey filepath',
    role: 'filename',
    forms: [joined('uploads/', fileName)],
    numbered: beforeExtension,
  },
  {
    names: 'extension ext fileformat',
    role: 'extension',
    forms: [ofFile(({ type }) => type.extension)],
    number: whole(100, 999),
  },
  {
    names: 'mimetype contenttype mime mediatype filetype',
    role: 'mimetype',
    forms: [ofFile(({ type }) => type.mediaType)],
  },
  { names: 'accept', forms: [oneOf('application/json', '*/*', 'text/html')] },
  { names: 'format', forms: [oneOf('json', 'csv', 'pdf')] },
  { names: 'encoding charset', forms: [oneOf('utf-8', 'ascii', 'latin1')] },
  {
    names: 'filesize bytes contentlength',
    role: 'filesize',
    number: whole(1024, 5_000_000),
    suggest: (hint) => (setting) => fileOf(setting, hint, 0).type.kilobytes * setting.random.int(100, 1200),
  },
];
