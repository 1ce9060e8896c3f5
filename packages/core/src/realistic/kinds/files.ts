import { before } from '../numbering.ts';
import { type Form, joined, type Kind, oneOf, whole } from './kind.ts';
import { origin } from './web.ts';
import { latinNoun, slug } from './words.ts';

const beforeExtension = before(/\.\w+$/);
const fileName = joined(slug, oneOf('.pdf', '.png', '.txt', '.csv'));

function served(names: string, path: Form, ...others: Form[]): Kind {
  return { names, forms: [joined(origin, path), ...others], link: { path }, numbered: beforeExtension };
}

export const FILES: readonly Kind[] = [
  served(
    'image avatar photo picture logo icon thumbnail banner cover img imageurl avatarurl photourl pictureurl logourl thumbnailurl iconurl',
    joined('/images/', slug, '.jpg'),
    joined(slug, '.jpg'),
  ),
  served('favicon faviconurl', joined('/', latinNoun, '/favicon.ico')),
  served('video videourl', joined('/videos/', slug, '.mp4')),
  {
    names: 'filename file attachment originalname',
    forms: [fileName, joined(slug, '.jpg')],
    numbered: beforeExtension,
  },
  { names: 'path filepath directory folder dir cwd', forms: [joined('/', latinNoun, '/', latinNoun)] },
  { names: 's3key objectkey filekey storagekey', forms: [joined('uploads/', fileName)], numbered: beforeExtension },
  { names: 'extension ext', forms: [oneOf('pdf', 'png', 'jpg', 'txt', 'csv')], number: whole(100, 999) },
  {
    names: 'mimetype contenttype mime mediatype accept',
    forms: [oneOf('application/json', 'image/png', 'image/jpeg', 'text/plain', 'application/pdf')],
  },
  { names: 'encoding charset', forms: [oneOf('utf-8', 'ascii', 'latin1')] },
  { names: 'filesize bytes contentlength', number: whole(1024, 5_000_000) },
];
