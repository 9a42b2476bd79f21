// Quicker forms of three helpers that mypyc's output calls many times for each order. compiled.py includes this file.
// Each takes only the plain case, and leaves any other to Python. tests/library/test_shortcuts.py compares the two.
#if defined(__GNUC__) && !defined(Py_GIL_DISABLED)
#include <structmember.h>

// Code that leads to an error or a huge integer is moved out of the way, so that a lone order waits for less memory.
#define RARE(function) __attribute__((cold)) __typeof__(function) function
RARE(CPy_AddTraceback);
RARE(CPy_AttributeError);
RARE(CPy_TypeError);
RARE(CPy_TypeErrorTraceback);
RARE(CPyTagged_Add_);
RARE(CPyTagged_DecRef);
RARE(CPyTagged_IncRef);
RARE(CPyTagged_IsEq_);
RARE(CPyTagged_IsLt_);
RARE(CPyTagged_Multiply_);
RARE(CPyTagged_Subtract_);

// `struct.field`. Each place in the code remembers where the first class that it met keeps the field.
typedef struct {
    PyTypeObject *type;
    PyObject *name;
    Py_ssize_t offset;
} KnownField;

__attribute__((cold)) static void learn_field(KnownField *known, PyTypeObject *type, PyObject *name) {
    known->name = Py_NewRef(name);
    if (type->tp_getattro != PyObject_GenericGetAttr || !PyUnicode_CheckExact(name))
        return;
    PyObject *found = PyObject_GetAttr((PyObject *)type, name);
    if (found == NULL) {
        PyErr_Clear();
        return;
    }
    if (Py_IS_TYPE(found, &PyMemberDescr_Type) && PyType_IsSubtype(type, PyDescr_TYPE(found))) {
        PyMemberDef *member = ((PyMemberDescrObject *)found)->d_member;
        if (member->type == T_OBJECT_EX && !(member->flags & ~READONLY)) {
            known->type = (PyTypeObject *)Py_NewRef(type);
            known->offset = member->offset;
        }
    }
    Py_DECREF(found);
}

__attribute__((noinline, unused)) static PyObject *get_field(PyObject *object, PyObject *name, KnownField *known) {
    if (Py_TYPE(object) == known->type && name == known->name) {
        PyObject *value = *(PyObject **)((char *)object + known->offset);
        if (value != NULL)
            return Py_NewRef(value);
    } else if (known->name == NULL) {
        learn_field(known, Py_TYPE(object), name);
    }
    return PyObject_GetAttr(object, name);
}

#undef CPyObject_GetAttr
#define CPyObject_GetAttr(object, name) ({ static KnownField known; get_field(object, name, &known); })

static inline int is_ascii(PyObject *text) {
    return PyUnicode_CheckExact(text) && PyUnicode_IS_COMPACT_ASCII(text);
}

static inline char *ascii_of(PyObject *text) {
    return (char *)((PyASCIIObject *)text + 1);
}

// An f-string.
__attribute__((cold)) static PyObject *join_any(Py_ssize_t count, PyObject **parts) {
    PyObject *all = PyTuple_New(count), *nothing = PyUnicode_New(0, 0), *joined = NULL;
    if (all != NULL && nothing != NULL) {
        for (Py_ssize_t index = 0; index < count; index++)
            PyTuple_SET_ITEM(all, index, Py_NewRef(parts[index]));
        joined = PyUnicode_Join(nothing, all);
    }
    Py_XDECREF(all);
    Py_XDECREF(nothing);
    return joined;
}

__attribute__((noinline, unused)) static PyObject *join_parts(Py_ssize_t count, PyObject **parts) {
    Py_ssize_t size = 0;
    for (Py_ssize_t index = 0; index < count; index++) {
        if (!is_ascii(parts[index]) || __builtin_add_overflow(size, PyUnicode_GET_LENGTH(parts[index]), &size))
            return join_any(count, parts);
    }
    PyObject *joined = PyUnicode_New(size, 127);
    if (joined == NULL)
        return NULL;
    char *to = ascii_of(joined);
    for (Py_ssize_t index = 0; index < count; index++) {
        size = PyUnicode_GET_LENGTH(parts[index]);
        memcpy(to, ascii_of(parts[index]), size);
        to += size;
    }
    return joined;
}

#define CPyStr_Build(count, ...) join_parts(count, (PyObject *[]){__VA_ARGS__})

// `text.find(part, start, end)`, for one character or for a part that must fill the span. Positions are mypyc's
// tagged integers: twice the number, or odd if it is huge. So one that is negative or huge is past any end here.
static inline CPyTagged find_part(PyObject *text, PyObject *part, CPyTagged start, CPyTagged end, int direction) {
    if (is_ascii(text) && is_ascii(part) && !((start | end) & 1) && start <= end && direction == 1 &&
        end / 2 <= (size_t)PyUnicode_GET_LENGTH(text)) {
        char *from = ascii_of(text) + start / 2, *found;
        size_t span = (end - start) / 2, size = PyUnicode_GET_LENGTH(part);
        if (size == span)
            return memcmp(from, ascii_of(part), size) ? (CPyTagged)-2 : start;
        if (size == 1)
            return (found = memchr(from, *ascii_of(part), span)) ? start + 2 * (found - from) : (CPyTagged)-2;
    }
    return CPyStr_FindWithEnd(text, part, start, end, direction);
}

#define CPyStr_FindWithEnd(...) find_part(__VA_ARGS__)
#endif
