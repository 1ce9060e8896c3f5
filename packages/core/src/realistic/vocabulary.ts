// Plain English words that would embarrass nobody, for where nothing says what a text is about.

const words = (text: string): readonly string[] => text.trim().split(/\s+/);

export const NOUNS = words(`
  anchor apple arch atlas autumn basin bay beacon birch bridge brook canyon cedar cliff cloud coast comet compass coral
  creek crest dawn delta dune elm ember falcon fern field forest garden glade grove harbor hazel heron hill horizon
  island ivy juniper lake lantern laurel lemon maple meadow mesa mint moon oak ocean olive orchard orbit park pearl peak
  pine plaza pond prairie quartz rain reef ridge river robin sage shore sky spring spruce star stone summit sun trail
  valley village vista wave willow wind winter`);

export const ADJECTIVES = words(`
  amber azure blue bold brave bright calm central classic clear coastal cool crisp early eastern fair fresh gentle
  golden grand green happy high kind light lively lunar mellow misty modern noble northern open polar prime quick quiet
  rapid red royal rustic silver simple smart solar southern steady sunny swift urban vivid warm western wide`);

/** What a thing of any kind can be, as in "Standard finish". */
export const QUALITIES = words(
  'Standard Basic Premium Classic Custom General Primary Regular Extended Default Special Main',
);

export const STREETS = words(`
  Main Oak Maple Cedar Pine Elm Washington Lake Hill Park Church Walnut Sunset Lincoln Jefferson Highland Madison
  Franklin River Spring Willow Chestnut Mill Forest Meadow Ridge Market Union Center Prospect Jackson Cherry Lakeview
  Broad School Valley Grove Laurel Adams Fairview Birch Dogwood Magnolia College Liberty Harrison Railroad`);

export const BRANDS = words(`
  Northwind Evergreen Summit Bluebird Redwood Harbor Brightside Silverline Oakwood Pinecrest Lakeside Clearwater
  Ironwood Maplewood Stonebridge Riverside Highland Meridian Horizon Beacon Cascade Keystone Juniper Aurora Vertex
  Crestview Fairview Westbrook Greenfield Sunrise Larkspur Alder Copperfield Bayside Atlas Nova`);
