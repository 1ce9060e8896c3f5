// Content, work and devices.
import { DAYS, type Subject } from './subject.ts';

const TOPICS =
  '(Remote Work|Home Cooking|Personal Finance|Urban Gardening|Digital Photography|Time Management|Web Design|Budget Travel|Healthy Eating|Public Speaking)';
const REPLIES = `Thanks for sharing this, it was really helpful.; (Great|Good) point, I had not thought of it that way.; Could you say a bit more about the (first|last) part?;
  I tried this (last week|yesterday) and it worked well.; Looks good to me.; I will take a look and get back to you (today|tomorrow).`;

export const WORK: readonly Subject[] = [
  {
    nouns:
      'post article blog blogpost story page news newsletter document doc wiki thread discussion announcement draft publication content section chapter',
    clues: 'slug excerpt! content body published author tag title',
    names: `(A Beginner’s Guide to|Getting Started with|Ten Tips for|What I Learned About|The Future of|Common Mistakes in|A Fresh Look at|Five Myths About) ${TOPICS}`,
    descriptions: `Here is what we learned after a (month|year) of trying it ourselves.; Small changes often make the biggest difference.; This guide covers the basics, step by step.;
      We asked (three|five) experts for their best advice.; It takes less time than most people expect.; Start with one habit and build from there.; Let us know what worked for you.`,
    notes: REPLIES,
    types: 'article; tutorial; news; opinion',
    categories: 'Technology; Lifestyle; Travel; Business; Health; Education; Food; Culture',
    tags: 'tips; guide; productivity; beginners; howto; inspiration; tutorial; lifestyle; news',
    statuses: 'draft; published; published; published; archived',
    duration: [2, 15],
  },
  {
    nouns: 'comment reply message chat tweet conversation mail answer response',
    clues: 'sender receiver message',
    names: '(Quick question|Following up|Thank you|Next steps|Meeting notes|A small request)',
    descriptions: REPLIES,
    notes: REPLIES,
    types: 'text; text; text; image; file',
    statuses: 'sent; delivered; read',
  },
  {
    nouns: 'review feedback rating testimonial',
    clues: 'rating comment review! star',
    names: 'Great value; Just as described; Would recommend; Very happy; Good, but not perfect; Better than expected',
    descriptions:
      'Exactly what I was looking for.; (Good|Great) quality for the price.; The service was (quick|friendly) and helpful.; I would (happily|definitely) recommend it to a friend.; Not perfect, but I am satisfied overall.',
    statuses: 'pending; approved; approved; rejected',
  },
  {
    nouns: 'notification alert reminder log audit',
    names:
      '(New message|Payment received|Order shipped|Password changed|Weekly summary|New comment|Upcoming appointment)',
    descriptions:
      'You have a new (message|comment|follower).; Your (order|request|report) is ready.; Your (profile|password|subscription) was updated.',
    types: 'info; success; warning; reminder',
    statuses: 'unread; read',
  },
  {
    nouns: 'question quiz survey poll faq form',
    clues: 'question! answer option',
    names: '(Customer Satisfaction|General Knowledge|Weekly|Onboarding|End of Term) {Noun}',
    types: 'multiple-choice; text; true-false',
  },
  {
    nouns: 'book ebook novel',
    isGoods: true,
    clues: 'isbn! publisher author page',
    names:
      'The (Silent|Last|Hidden|Distant|Forgotten|Winter) (Garden|Harbor|Letter|Road|Kingdom|Promise|Island); A (History|Year|Map) of (Rivers|Light|Small Things|the North)',
    descriptions:
      'A moving story about (family|friendship|courage) and second chances.; Two strangers uncover a secret that changes their town.; A journey across three generations, told with warmth and wit.',
    types: 'paperback; hardcover; ebook',
    categories: 'Fiction; Mystery; Biography; History; Science; Fantasy; Romance; Poetry',
    price: [7, 40],
    weight: [0.2, 1.2],
  },
  {
    nouns: 'movie film show episode series video game',
    means: { width: 'pixelwidth', height: 'pixelheight', size: 'filesize' },
    clues: 'director! cast! trailer! runtime genre release',
    names:
      '(Midnight|Northern|Broken|Final|Golden|Silent|Endless) (Express|Lights|Horizon|Chapter|Summer|Signal|Voyage)',
    descriptions:
      'A (young pilot|retired detective|small-town teacher) must (face the past|solve one last case|find a way home).; An unlikely team sets out on the adventure of a lifetime.',
    categories: 'Drama; Comedy; Action; Thriller; Documentary; Animation; Adventure; Science Fiction',
    price: [3, 20],
    duration: [80, 160],
  },
  {
    nouns: 'song track album playlist podcast',
    descriptions:
      'Recorded live over (two|three) days.; A warm mix of (old favourites|new songs) and quiet moments.; Made for (long drives|slow mornings).',
    clues: 'artist! performer! album! lyric!',
    names:
      '(Summer|Midnight|Golden|Electric|Paper|Open|Falling|Slow) (Rain|Dreams|Hearts|Roads|Skies|Waves|Lights|Days)',
    categories: 'Pop; Rock; Jazz; Classical; Hip Hop; Electronic; Folk; Blues',
    price: [1, 15],
    duration: [120, 360],
  },
  {
    nouns: 'genre',
    names:
      'Drama; Comedy; Action; Thriller; Documentary; Adventure; Romance; Mystery; Fantasy; Pop; Rock; Jazz; Classical; Folk',
  },
  {
    nouns: 'file attachment upload image photo picture media',
    means: {
      width: 'pixelwidth',
      height: 'pixelheight',
      size: 'filesize',
      key: 's3key',
      path: 's3key',
      url: 'fileurl',
    },
    clues: 'mimetype! mime! filename! encoding size',
    names: '{file}',
    titles: '(Team photo|Product shot|Floor plan|Signed contract|Cover image|Event poster)',
    descriptions: '(Front|Side|Close-up) view in daylight.; The (final|latest) version, ready to share.',
    types: 'image; document; video',
  },
  {
    nouns: 'project initiative milestone sprint board goal epic roadmap app application',
    clues: 'budget deadline milestone! repository',
    names:
      '(Website|Mobile App|Customer Portal|Billing|Warehouse|Brand|Onboarding|Analytics|Intranet) (Redesign|Launch|Migration|Upgrade|Rollout|Refresh|Pilot)',
    descriptions:
      'Aims to (shorten response times|simplify daily work|cut running costs) by the end of the (quarter|year).; Covers planning, delivery and training for the whole team.; The first phase focuses on the most requested features.',
    types: 'internal; client; research',
    categories: 'Engineering; Marketing; Design; Operations; Research',
    statuses: 'planned; active; active; completed; archived',
    price: [5000, 150_000],
    span: [30 * DAYS, 270 * DAYS],
    duration: [14, 180],
  },
  {
    nouns: 'task todo issue ticket card subtask chore request case note',
    clues: 'assignee! assigned! due priority completed done',
    names:
      '(Update|Review|Fix|Prepare|Test|Document|Improve|Check) (the login page|the monthly report|the onboarding guide|the search results|the invoice template|the release notes|the backup job|the contact form)',
    descriptions: `This should be done before the next (release|team meeting|review).; See the notes from (Monday|last week) for the details.; (Two|Several) customers have asked about this.;
      Check with the (design|support|finance) team before starting.; The first draft is ready and needs a second look.`,
    notes: REPLIES,
    types: 'task; bug; feature; improvement',
    categories: 'Work; Personal; Support; Billing; Technical',
    tags: 'urgent; backend; frontend; design; documentation; review; blocked',
    statuses: 'open; in_progress; in_progress; done; done',
    span: [1 * DAYS, 21 * DAYS],
    duration: [15, 240],
  },
  {
    nouns: 'bug defect incident complaint problem',
    names: '(Login|Search|Export|Checkout|File upload) (fails on mobile|is very slow|shows an error|does not respond)',
    descriptions:
      'It happens (every time|now and then) since the last update.; The page shows an error after (saving|submitting) the form.; Reloading does not help.',
    notes: REPLIES,
    types: 'functional; visual; performance',
    statuses: 'open; in_progress; resolved; closed',
  },
  {
    nouns: 'job vacancy position opening career experience employment designation occupation',
    clues: 'employment! requirement responsibility! qualification salary',
    names: '{job}',
    means: { role: 'jobtitle' },
    descriptions:
      'Work with a (small|growing|friendly) team on products that customers rely on.; Plan and deliver projects from start to finish.; The role offers flexible hours and room to grow.',
    types: 'full-time; part-time; contract; internship',
    categories: 'Engineering; Marketing; Sales; Design; Finance; Support',
    statuses: 'draft; open; open; closed',
    span: [180 * DAYS, 1100 * DAYS],
  },
  {
    nouns: 'leave absence vacation timeoff',
    clues: 'leave!',
    names: '(Annual|Sick|Parental|Study) Leave',
    descriptions: 'Family (visit|wedding|holiday).; Medical appointment.; Moving house.',
    types: 'annual; sick; parental; unpaid',
    statuses: 'pending; approved; approved; rejected',
    span: [1 * DAYS, 14 * DAYS],
    duration: [1, 14],
  },
  {
    nouns: 'holiday',
    names: 'New Year’s Day; Labor Day; Independence Day; Thanksgiving; Spring Holiday',
    types: 'national; regional',
  },
  {
    nouns: 'shift timesheet attendance schedule slot timeslot availability',
    names: '(Morning|Afternoon|Evening|Weekend) {Noun}',
    statuses: 'scheduled; present; present; absent',
    span: [4, 9],
    duration: [30, 480],
  },
  {
    nouns: 'report dashboard chart template',
    names: '(Monthly|Weekly|Quarterly|Annual) (Sales|Revenue|Usage|Inventory|Support) {Noun}',
    types: 'summary; detailed',
    span: [7 * DAYS, 90 * DAYS],
  },
  {
    nouns: 'device sensor gateway machine equipment asset meter camera printer thing controller',
    isGoods: true,
    means: { unit: 'sensorunit' },
    clues: 'firmware! serial mac! battery! temperature humidity device',
    things:
      'Thermostat=Climate=140; Temperature Sensor=Climate=30; Motion Sensor=Security=35; Door Lock=Security=170; Camera=Security=110; Smart Plug=Energy=20; Power Meter=Energy=90; Gateway=Network=120',
    names: '(Kitchen|Lobby|Office|Garage|Warehouse|Basement|Hallway) {thing}; {thing} {d}{d}',
    descriptions:
      'Installed on the (ground|first|second) floor, next to the (entrance|stairs).; Reports every (minute|five minutes|hour).',
    types: 'sensor; gateway; camera; thermostat; switch',
    statuses: 'online; online; online; offline; maintenance',
    price: [20, 300],
    weight: [0.1, 3],
  },
  {
    nouns: 'channel forum chatroom',
    names: 'general; announcements; support; random; design; sales',
    descriptions: 'A place to talk about {name}.',
    types: 'public; private',
  },
  { nouns: 'apikey credential', names: '(Production|Staging|Mobile app|Reporting) key', means: { key: 'token' } },
  {
    nouns: 'webhook hook integration connector trigger',
    clues: 'webhook!',
    names: '(Order|Billing|Support|Inventory|Signup) (updates|sync|alerts|notifications)',
    means: { event: 'eventkey' },
    types: 'http; email; slack',
  },
  {
    nouns: 'server node instance cluster container bucket queue pipeline worker',
    means: { image: 'dockerimage' },
    names: '(api|web|data|jobs|search|mail)-(prod|staging|dev)(-1|-2|)',
    types: 'small; medium; large',
    statuses: 'starting; running; running; stopped',
  },
];
