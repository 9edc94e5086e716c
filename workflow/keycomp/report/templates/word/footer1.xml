<?xml version="1.0" encoding="UTF-8"?>
<w:ftr xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:p>
  <w:pPr><w:pStyle w:val="Footer"/></w:pPr>
  <w:r><w:rPr><w:b/><w:color w:val="8F1D21"/></w:rPr><w:t>{marks}</w:t></w:r>
  <w:r><w:tab/><w:t xml:space="preserve">Page </w:t></w:r>
  <w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>
</w:p>
</w:ftr>
