// Papa Parse's build for browsers. It is the same as the one for Node.js, but needs no `stream` module.
declare module 'papaparse/papaparse.min.js' {
  import Papa from 'papaparse'
  export default Papa
}
