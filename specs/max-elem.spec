// The greatest element of a list that may be infinite. The rules alone give an infinite list no
// maximum when read inductively, and every upper bound when read coinductively. The corule keeps
// the bound that is an element.

nat n
syntax L ::= nil
           | n : L      @right 5 @cyclic

judgment maxElem(L, n)

------------------- max-last
maxElem(n : nil, n)

maxElem(L, n2)    where n = max(n1, n2)
--------------------------------------- max-cons
maxElem(n1 : L, n)

================= max-head
maxElem(n : L, n)

lemma
--------------------------- finite-list
maxElem(1 : 3 : 2 : nil, 3)

lemma
---------------------------- two-is-the-maximum
maxElem(rec a. 1 : 2 : a, 2)

lemma
-------------------------------- one-is-no-upper-bound
not maxElem(rec a. 1 : 2 : a, 1)

lemma
-------------------------------- five-is-no-element
not maxElem(rec a. 1 : 2 : a, 5)

bound lemma 4
