// What Sphinx and MathJax give to the scripts in _static.

declare const stopwords: string[];
declare function splitQuery(query: string): string[];
declare class Stemmer {
  stemWord(word: string): string;
}
declare const Search: {
  makeSearchSummary(html: string, stems: Set<string>, hash: string): Element;
};
interface Window {
  MathJax?: {
    startup?: { promise: Promise<void> };
    typesetPromise(elements: Element[]): Promise<void>;
  };
}
